"""socket-peer.py send|echo rfcomm|l2cap ADDRESS PORT [SIZE]: a peer on the kernel's own Bluetooth sockets."""
import os, socket, sys

role, protocol, address, port, *rest = sys.argv[1:]
kind = {"rfcomm": (socket.SOCK_STREAM, socket.BTPROTO_RFCOMM), "l2cap": (socket.SOCK_SEQPACKET, socket.BTPROTO_L2CAP)}
# With a timeout, Python polls. On Linux 6.1 a blocking read of an L2CAP socket deadlocks the kernel.
socket.setdefaulttimeout(600)
peer = socket.socket(socket.AF_BLUETOOTH, *kind[protocol])

if role == "send":
    peer.connect((address, int(port)))
    sent, received = os.urandom(int(rest[0])), bytearray()
    # In pieces: the kernel blocks for good on one write that is larger than the socket's buffer.
    for at in range(0, len(sent), 8192):
        peer.sendall(sent[at : at + 8192])
        while len(received) < min(at + 8192, len(sent)):
            received += peer.recv(65536) or sys.exit("the server hung up")
    print(f"{len(received)} bytes", "intact" if received == sent else "damaged")
else:
    peer.bind((address, int(port)))
    peer.listen(1)
    print("ready")
    while True:
        connection, _ = peer.accept()
        with connection:
            try:
                while data := connection.recv(8192):
                    connection.sendall(data)
            except ConnectionResetError:
                pass
