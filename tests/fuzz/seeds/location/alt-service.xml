<ims-3gpp version="1"><alternative-service><type><emergency/></type><reason>r</reason><action>a</action></alternative-service></ims-3gpp>
