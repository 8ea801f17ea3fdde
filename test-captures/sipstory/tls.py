# Carries a story in real TLS records, and logs their keys.
# SPDX-License-Identifier: GPL-2.0-or-later
from __future__ import annotations

import ssl
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from .carriers import Said, Split, Tcp, WebSocket, backwards, direction, every

MAX_RECORD = 16384


def write_certificate(path: Path) -> None:
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.oid.NameOID.COMMON_NAME, "example.com")])
    certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, datetime(2025, 1, 1),
                                          datetime(2026, 1, 1)).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    path.write_bytes(certificate.public_bytes(pem) + key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))


class End:
    def __init__(self, context: ssl.SSLContext, is_server: bool) -> None:
        self.incoming, self.outgoing = ssl.MemoryBIO(), ssl.MemoryBIO()
        self.tls = context.wrap_bio(self.incoming, self.outgoing, is_server)

    def shake(self, received: bytes) -> bytes:
        self.incoming.write(received)
        with suppress(ssl.SSLWantReadError):
            self.tls.do_handshake()
        return self.outgoing.read()


class Tls(Tcp):
    """`records` cuts each message into records. The keys go to `key_log`, in `folder`."""

    def __init__(self, folder: Path, version: ssl.TLSVersion = ssl.TLSVersion.TLSv1_3,
                 records: Split = every(MAX_RECORD)) -> None:
        super().__init__()
        self.records = records
        self.key_log = folder / "keys.log"
        self.ends: dict[object, End] = {}
        write_certificate(folder / "server.pem")
        self.server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.server.load_cert_chain(folder / "server.pem")
        self.client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        self.client.check_hostname = False
        self.client.verify_mode = ssl.CERT_NONE
        self.client.maximum_version = version
        self.client.keylog_filename = str(self.key_log)

    def connect(self, said: Said) -> list[bytes]:
        packets = super().connect(said)
        self.ends[direction(said)] = End(self.client, False)
        self.ends[direction(backwards(said))] = End(self.server, True)
        flight = b""
        while flight := self.ends[direction(said)].shake(flight):
            packets += self.segments(said, flight)
            said = backwards(said)
        return packets

    def send(self, said: Said) -> list[bytes]:
        end = self.ends[direction(said)]
        for record in self.records(said.data):
            end.tls.write(record)
        return super().send(replace(said, data=end.outgoing.read()))


class SecureWebSocket(WebSocket, Tls):
    pass
