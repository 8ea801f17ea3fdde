<reginfo><registration><contact><uri>sip:a@b;sos</uri></contact></registration></reginfo>
