# PIDF-LO documents and the shapes and addresses in them (RFC 4119, 5139, 5491).
# SPDX-License-Identifier: GPL-2.0-or-later
from __future__ import annotations

from .bodies import XML_DECLARATION
from .message import Part, encode

CRS_2D = "urn:ogc:def:crs:EPSG::4326"
CRS_3D = "urn:ogc:def:crs:EPSG::4979"
METRES = "urn:ogc:def:uom:EPSG::9001"
DEGREES = "urn:ogc:def:uom:EPSG::9102"
ANGLES = ("orientation", "startAngle", "openingAngle")
POSITION = "38.8895 -77.0353"


def crs(position: str) -> str:
    return CRS_3D if len(position.split()) == 3 else CRS_2D


def measure(name: str, value: float | str) -> str:
    return f'<gs:{name} uom="{DEGREES if name in ANGLES else METRES}">{value}</gs:{name}>'


def point(position: str = POSITION) -> str:
    return f'<gml:Point srsName="{crs(position)}"><gml:pos>{position}</gml:pos></gml:Point>'


def shape(name: str, position: str = POSITION, **measures: float | str) -> str:
    """A shape around a centre: shape("Sphere", "1 2 3", radius=20)."""
    inner = "".join(measure(key, value) for key, value in measures.items())
    return f'<gs:{name} srsName="{crs(position)}"><gml:pos>{position}</gml:pos>{inner}</gs:{name}>'


def circle(position: str = POSITION, radius: float | str = 25) -> str:
    return shape("Circle", position, radius=radius)


def ring(*corners: str) -> str:
    closed = " ".join((*corners, corners[0]))
    return (f"<gml:exterior><gml:LinearRing><gml:posList>{closed}</gml:posList></gml:LinearRing>"
            "</gml:exterior>")


def polygon(*corners: str) -> str:
    return f'<gml:Polygon srsName="{crs(corners[0])}">{ring(*corners)}</gml:Polygon>'


def prism(height: float, *corners: str) -> str:
    return (f'<gs:Prism srsName="{CRS_3D}"><gs:base><gml:Polygon>{ring(*corners)}</gml:Polygon>'
            f"</gs:base>{measure('height', height)}</gs:Prism>")


def civic(**elements: str) -> str:
    inner = "".join(f"<{name}>{text}</{name}>" for name, text in elements.items())
    return ('<civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">'
            f"{inner}</civicAddress>")


def confidence(percent: float | str) -> str:
    return f'<confidence xmlns="urn:ietf:params:xml:ns:geopriv:conf">{percent}</confidence>'


def geopriv(info: str, method: str = "GPS", rules: str = "") -> str:
    return (f"<gp:geopriv>\r\n<gp:location-info>{info}</gp:location-info>\r\n"
            f"<gp:usage-rules>{rules}</gp:usage-rules>\r\n<gp:method>{method}</gp:method>\r\n"
            "</gp:geopriv>")


def presence(content: str) -> str:
    return (XML_DECLARATION + '<presence xmlns="urn:ietf:params:xml:ns:pidf"\r\n'
            ' xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"\r\n'
            ' xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model"\r\n'
            ' xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"'
            f'\r\n entity="pres:caller@example.com">\r\n{content}\r\n</presence>')


def document(info: str = circle(), method: str = "GPS", rules: str = "") -> str:
    return presence(f'<tuple id="t1"><status>{geopriv(info, method, rules)}</status></tuple>')


def pidf_part(xml: str | bytes, cid: str | None = "location@example.com") -> Part:
    return Part("application/pidf+xml", encode(xml), cid, "Geolocation")


def location(info: str = circle(), method: str = "GPS", rules: str = "",
             cid: str | None = "location@example.com") -> Part:
    return pidf_part(document(info, method, rules), cid)
