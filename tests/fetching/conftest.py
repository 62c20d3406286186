from tests.services import closed_port, early_2026, no_real_service, server, waits

__all__ = ["closed_port", "early_2026", "no_real_service", "server", "waits"]
