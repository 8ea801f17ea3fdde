<?xml version="1.0" encoding="UTF-8"?>
<!-- A phone registers [contact] for [aor], or removes it.
     SPDX-License-Identifier: GPL-2.0-or-later -->
<scenario name="register">
  <send><![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <[aor]>;tag=[pid]
      To: <[aor]>
      Call-ID: [call_id]
      CSeq: [sequence] REGISTER
      Supported: [supported]
      Contact: <[contact]>;+sip.instance="<[instance]>";expires=[expires]
      Content-Length: 0

  ]]></send>
  <recv response="200"/>
</scenario>
