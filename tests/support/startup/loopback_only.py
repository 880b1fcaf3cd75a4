"""Makes Python's sockets refuse every host but this machine, before any connection or name look-up.

An audit hook would be too late, as `connect` looks a name up before it raises its event.
"""

import functools
import ipaddress
import os

# Names the file in which every process of a test notes what it did wrong.
OFFENCES_VARIABLE = "TEST_OFFENCES_FILE"
LOOK_UPS = ("getaddrinfo", "gethostbyname", "gethostbyname_ex", "gethostbyaddr", "getnameinfo")
# The place of the address among each method's arguments.
ADDRESS_PLACES = {"connect": 0, "connect_ex": 0, "sendto": -1, "sendmsg": 3}


class PastLoopback(RuntimeError):
    """Not an OSError, which network code would take for a reason to try again."""


def note_offence(text):
    """The test then fails even if the code under test catches the error."""
    if path := os.environ.get(OFFENCES_VARIABLE):
        with open(path, "a", encoding="utf-8") as file:  # noqa: PTH123  (every child would pay for importing pathlib)
            file.write(f"{text}\n")


def is_local(host):
    name = (host.decode(errors="replace") if isinstance(host, bytes | bytearray) else host or "").lower()
    try:
        address = ipaddress.ip_address(name)
    except ValueError:
        return name in ("", "localhost")
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified


def check(host):
    if not is_local(host):
        note_offence(message := f"A test tried to reach {host!r}, which is past loopback.")
        raise PastLoopback(message)


def guard(socket_module):
    for name in LOOK_UPS:
        setattr(socket_module, name, _guarded_look_up(getattr(socket_module, name)))
    for name, place in ADDRESS_PLACES.items():
        setattr(socket_module.socket, name, _guarded_method(getattr(socket_module.socket, name), place))


def _guarded_look_up(look_up):
    @functools.wraps(look_up)
    def guarded(host, *arguments, **options):
        check(host[0] if isinstance(host, tuple) else host)
        return look_up(host, *arguments, **options)

    return guarded


def _guarded_method(method, place):
    @functools.wraps(method)
    def guarded(self, *arguments):
        # A Unix socket's address is a path, and no tuple.
        if len(arguments) > max(place, 0) and isinstance(address := arguments[place], tuple):
            check(address[0])
        return method(self, *arguments)

    return guarded
