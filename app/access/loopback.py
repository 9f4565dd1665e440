"""What a service without keys accepts: requests from this machine that no other site's page has caused."""

from collections.abc import Mapping
from ipaddress import ip_address
from urllib.parse import urlsplit


def is_loopback(host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def foreign_sign(peer: str, method: str, headers: Mapping[str, str]) -> str | None:
    """What shows that the request is not the local user's own, if anything does.

    The Host check stops DNS rebinding. Origin and Sec-Fetch-Site stop other sites' forms, scripts and frames, while a
    plain link to a page still works.
    """
    host, origin = headers.get("host", ""), headers.get("origin")
    if not is_loopback(peer):
        return "the request comes from another machine"
    if not is_loopback(_host_name(host)):
        return "the Host header names another host"
    if origin is not None and origin.lower() not in (f"http://{host.lower()}", f"https://{host.lower()}"):
        return "the Origin header names another site"
    is_link = method == "GET" and headers.get("sec-fetch-dest") == "document"
    if headers.get("sec-fetch-site") in ("cross-site", "same-site") and not is_link:
        return "another site's page sent the request"
    return None


def _host_name(host: str) -> str:
    try:
        return "" if "@" in host else urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""
