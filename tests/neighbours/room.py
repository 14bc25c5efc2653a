"""Boxes on one virtual clock, with a broker that a test can spoil."""

from neighbours.lines import station
from runtime.rig import Clock, Simulated
from stellwerk.broker import Exchange
from stellwerk.journal import Folder
from stellwerk.runtime import simulated
from support import table

MQTT = "mqtt: {host: unused.invalid, clock: B}"


class Connection:
    def __init__(self, room):
        self.room, self.receivers = room, {}

    def subscribe(self, topic, receiver):
        self.receivers[topic] = receiver

    def start(self, changed):
        self.room.connections.append(self)
        changed(None)

    def publish(self, topic, payload, retain=False):
        if self in self.room.connections:
            self.room.sent.append((topic, payload))
            if not self.room.deaf:
                self.room.deliver(topic, payload)


class Box(Simulated):
    def __init__(self, room, path, text):
        self.table, self.clock = table(text), room.clock
        self.folder = Folder(path, text, self.table, simulated=True)
        channels = simulated(self.table.layout, self.clock)
        channels.linked = True
        self._start(channels)
        self.connection = Connection(room)
        Exchange(self.box, self.connection).start()
        self.clock.advance(0.5)

    def kill(self):
        self.connection.room.connections.remove(self.connection)
        self.box.shut_down(lambda: None)
        self.box.close()
        self.folder.close()

    def why(self, line):
        return self.session.execute(line).reason


class Room:
    def __init__(self, path):
        self.path, self.clock, self.connections, self.sent, self.deaf = path, Clock(), [], [], False

    def box(self, name, neighbour, folder=None, text=None):
        return Box(self, self.path / (folder or name), text or station(name, neighbour, MQTT))

    def deliver(self, topic, payload, retained=False):
        for receiver in [it.receivers[topic] for it in self.connections if topic in it.receivers]:
            self.clock.post(lambda receiver=receiver: receiver(payload.encode(), retained))
