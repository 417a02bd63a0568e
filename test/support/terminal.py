"""Runs a command in a terminal, types the first argument when a passphrase is asked for, and prints the screen."""

import os
import pty
import sys

answer, *command = sys.argv[1:]
child, terminal = pty.fork()
if child == 0:
    os.execv(command[0], command)

screen = b""
while True:
    try:
        chunk = os.read(terminal, 4096)
    except OSError:
        break
    if not chunk:
        break
    screen += chunk
    if answer and b"Passphrase for" in screen and screen.endswith(b": "):
        os.write(terminal, answer.encode() + b"\r")
        answer = ""
sys.stdout.buffer.write(screen)
