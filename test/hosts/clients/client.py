# Each argument is "PORT HOST ROOT". Prints "ok" or the error for each.
import socket
import ssl
import sys

for target in sys.argv[1:]:
    port, host, root = target.split(" ", 2)
    try:
        context = ssl.create_default_context(cafile=root)
        with socket.create_connection(("127.0.0.1", int(port))) as plain:
            context.wrap_socket(plain, server_hostname=host).close()
        print("ok")
    except OSError as error:
        print(repr(error))
