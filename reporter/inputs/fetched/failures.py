"""The ways that one series can fail to arrive."""


class FetchFailure(Exception):
    """`message` may quote a reply, so it is shown only through `Downloader`, which takes secrets out."""

    def __init__(self, message: str, fix: str = "Try again later.") -> None:
        super().__init__(message, fix)
        self.message, self.fix = message, fix


class NoData(FetchFailure):
    """The service answered, and has nothing under this key."""

    def __init__(self, said: str = "", status: int | None = None) -> None:
        answer = f": it answered {status}" if status else ""
        super().__init__(f"The service has no data under this key{answer}{quoting(said)}.", "Check the key.")


class BadRequest(FetchFailure):
    """Error 400."""


class SeveralSeries(FetchFailure):
    def __init__(self, sign: str) -> None:
        super().__init__(f"The key matches several series ({sign}).", "Narrow it to one.")


class CutShort(FetchFailure):
    def __init__(self) -> None:
        super().__init__("The reply was cut short or damaged.")


class Unresponsive(FetchFailure):
    """Every try timed out, or was turned away as one too many."""


class OutOfReach(FetchFailure):
    """No other request to this service would fare better just now."""


class NoNetwork(OutOfReach):
    """No connection could be made."""


def quoting(said: str) -> str:
    return f' (it says "{said.strip().rstrip(".")}")' if said.strip() else ""
