<EmergencyCallData.Control><ack ref="a&amp;b" received="1"><actionResult success="false" reason="unable"/></ack><request action="send-data" datatype="eCall.MSD"/></EmergencyCallData.Control>
