"""What a node runs at boot. Only its BOOTSEL button leads to the prompt, and no byte on the cable."""

import micropython

micropython.kbd_intr(-1)  # before anything else, or a Ctrl-C byte would end the program

import machine  # noqa: E402

try:
    import node

    node.run()
except BaseException:
    machine.reset()
