<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml" xmlns:s="http://www.opengis.net/pidflo/1.0">
<device><p:geopriv><p:location-info>
<s:Prism srsName="EPSG::4979"><g:LinearRing><g:posList srsDimension="3">1 179 5 1 -179 5 2 -179 5 1 179 5</g:posList></g:LinearRing><s:height>3</s:height></s:Prism>
<g:Polygon><g:pos>1 1</g:pos><g:pos>1 2</g:pos><g:pos>2 2</g:pos></g:Polygon>
</p:location-info></p:geopriv></device></presence>
