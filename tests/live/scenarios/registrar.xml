<?xml version="1.0" encoding="UTF-8"?>
<!-- A registrar grants a registration and issues [egruu].
     SPDX-License-Identifier: GPL-2.0-or-later -->
<scenario name="registrar">
  <recv request="REGISTER"/>
  <send><![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:];tag=[pid]
      [last_Call-ID:]
      [last_CSeq:]
      [last_Contact:];emg-gruu="[egruu]"
      Content-Length: 0

  ]]></send>
</scenario>
