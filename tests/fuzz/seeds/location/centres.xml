<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:p="urn:ietf:params:xml:ns:pidf:geopriv10" xmlns:g="http://www.opengis.net/gml" xmlns:s="http://www.opengis.net/pidflo/1.0">
<device><p:geopriv><p:location-info>
<g:location><g:Point srsName="epsg:4326"><g:coordinates>1:2:3N 4:5:6W</g:coordinates></g:Point></g:location>
<s:Circle>1.0,2.0<s:radius>3</s:radius></s:Circle><s:ArcBand><g:pos>1 2</g:pos><s:outerRadius>2</s:outerRadius><s:startAngle>3</s:startAngle></s:ArcBand>
</p:location-info></p:geopriv></device></presence>
