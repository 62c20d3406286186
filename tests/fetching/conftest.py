from tests.services import closed_port, no_real_service, server, waits

__all__ = ["closed_port", "no_real_service", "server", "waits"]
