<?xml version="1.0" encoding="ISO-8859-15"?>
<!DOCTYPE a [<!ENTITY e "x"><!-- c -->]>
<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml" xmlns:s="http://www.opengis.net/pidflo/1.0">
<device><p:geopriv><p:location-info>
<civicAddress><country>DE</country><A3>Köln</A3><A6>Weg</A6><NAM>+49 5550100</NAM><FLR><![CDATA[1]]></FLR></civicAddress><civicAddress><country>DE</country><A3>Köln</A3><A6>WEG</A6><NAM>+49 5550100</NAM><FLR><![CDATA[1]]></FLR></civicAddress>
</p:location-info><p:provided-by><EmergencyCallData.Comment><Comment>a&amp;b</Comment></EmergencyCallData.Comment></p:provided-by></p:geopriv></device></presence>
