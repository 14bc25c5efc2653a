"""A serial port on a real loop."""

import asyncio
import os
import socket
import threading

import pytest

from stellwerk_hardware.real_time import LoopScheduler, SerialPort
from support import eventually


class Listener:
    def __init__(self, url):
        self.loop = asyncio.new_event_loop()
        self.port = SerialPort(url, 115200, LoopScheduler(self.loop))
        self.news, self.data = [], b""
        self.thread = threading.Thread(target=self.loop.run_forever)

    def __enter__(self):
        self.thread.start()
        self.port.open(self)
        eventually(lambda: self.news)
        return self

    def __exit__(self, *_):
        self.loop.call_soon_threadsafe(self.loop.stop)
        self.thread.join()
        self.port.close()
        self.loop.close()
        eventually(lambda: not any(it.name.startswith("read ") for it in threading.enumerate()))

    def opened(self):
        self.news.append("opened")

    def received(self, data):
        self.data += data

    def lost(self, why):
        self.news.append(why)


@pytest.fixture(autouse=True)
def _quick_retries(mocker):
    mocker.patch("stellwerk_hardware.real_time._port._RETRY", 0.05)


def test_the_loop_reads_a_terminal_itself_and_its_loss_is_reported(mocker):
    near, far = os.openpty()
    with Listener(os.ttyname(far)) as listener:
        read = mocker.spy(listener.port._serial, "read")
        os.write(near, b"<q 1>")
        eventually(lambda: listener.data == b"<q 1>")
        assert read.call_count == 0
        os.close(near)
        eventually(lambda: len(listener.news) > 1)
        assert listener.news[1] != "opened"
    os.close(far)


def test_a_socket_that_is_hung_up_is_opened_and_read_again():
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        Listener(f"socket://127.0.0.1:{server.getsockname()[1]}") as listener,
    ):
        server.accept()[0].close()
        eventually(lambda: len(listener.news) == 3)
        assert listener.news == ["opened", "read failed: socket disconnected", "opened"]
        with server.accept()[0] as connection:
            connection.sendall(b"<q 1>")
            eventually(lambda: listener.data == b"<q 1>")


def test_a_port_with_no_descriptor_is_read_by_its_thread():
    with Listener("loop://") as listener:
        listener.port.write(b"<#>")
        eventually(lambda: listener.data == b"<#>")
