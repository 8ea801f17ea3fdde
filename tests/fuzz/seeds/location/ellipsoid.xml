<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml" xmlns:s="http://www.opengis.net/pidflo/1.0">
<device><p:geopriv><p:location-info>
<s:Ellipsoid srsName="EPSG::4979"><g:pos>1.5 2.5 3</g:pos><s:semiMajorAxis uom="EPSG::9001">9</s:semiMajorAxis><s:semiMinorAxis>5,5</s:semiMinorAxis><s:verticalAxis>2</s:verticalAxis><s:orientation uom="EPSG::9101">1</s:orientation></s:Ellipsoid><confidence>68</confidence>
</p:location-info><p:method>GPS</p:method><p:usage-rules><retention-expiry>2030-01-02T03:04:05.6+01:00</retention-expiry></p:usage-rules></p:geopriv></device></presence>
