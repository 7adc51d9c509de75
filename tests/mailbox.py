"""A real SMTP server on loopback that keeps what it receives."""

import email
import email.policy
import re
import socket
from contextlib import contextmanager

from aiosmtpd.controller import Controller

from tests.live import eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Mailbox:
    def __init__(self, port=None):
        self.port = port or free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.letters, self.recipients, self.read = [], [], set()
        self.refusals = {}
        """By address, the server's answer."""

    async def handle_DATA(self, server, session, envelope):
        if refusal := self.refusals.get(envelope.rcpt_tos[0]):
            return refusal
        self.recipients += envelope.rcpt_tos
        self.letters.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def __enter__(self):
        self.server = Controller(self, hostname="127.0.0.1", port=self.port)
        self.server.start()
        return self

    def __exit__(self, *exception):
        self.server.stop()

    @contextmanager
    def stopped(self):
        self.__exit__()
        try:
            yield
        finally:
            self.__enter__()

    def to(self, address, subject=""):
        return [each for each in self.letters if each["To"] == address and subject in each["Subject"]]

    def next(self, address, subject):
        """The text of the first such letter that has not been read, once it has come."""
        unread = eventually(lambda: [each for each in self.to(address, subject) if id(each) not in self.read])
        self.read.add(id(unread[0]))
        return unread[0].get_content()

    def link(self, address, subject):
        return re.search(r"http\S+", self.next(address, subject))[0]
