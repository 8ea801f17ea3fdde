-- A rival for the benchmark: a Lua post-dissector that only extracts the markers.
-- SPDX-License-Identifier: GPL-2.0-or-later
local markers = Proto("markers", "Emergency markers")
local marker = ProtoField.string("markers.marker", "Marker")
markers.fields = { marker }

local places = { Field.new("sip.r-uri"), Field.new("sip.To"), Field.new("sip.Contact") }
local words = { "urn:service:sos", ";sos", ";reg-type=sos", ";psapcb", ";emg-gruu" }

function markers.dissector(_, _, tree)
    local item
    for _, place in ipairs(places) do
        for _, field in ipairs({ place() }) do
            local text = field.value:lower()
            for _, word in ipairs(words) do
                if text:find(word, 1, true) then
                    item = item or tree:add(markers)
                    item:add(marker, word)
                end
            end
        end
    end
end

register_postdissector(markers)
