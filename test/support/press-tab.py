"""Types each line and a Tab into an interactive shell, and prints the words that the completed line then has."""

import os
import pty
import re
import sys

shell, setup, *lines = sys.argv[1:]
child, terminal = pty.fork()
if child == 0:
    os.execvp(shell.split()[0], shell.split())


def send(keys):
    os.write(terminal, keys.encode())
    screen = b""
    while not (found := re.search(rb"<<([^%]*?)>>", screen)):
        screen += os.read(terminal, 4096)
    return found[1].decode()


send(setup + "; show() { printf '<<%s>>\\n' \"$*\"; }; show\n")
for line in lines:
    print(send(line + "\t\x01show \n"))
os.write(terminal, b"exit\n")
