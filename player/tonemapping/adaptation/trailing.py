"""Windows of fixed length and fixed weights, which end at the current frame."""

from .method import FrameWindow, LitFrames, Method


def _method(name: str, summary: str, weights: list[int]) -> Method:
    """`weights` go from the current frame back."""

    def window(frames: LitFrames, index: int) -> FrameWindow:
        indices, stats = zip(*frames.back(index, len(weights)), strict=True)
        taken = [weights[index - earlier] for earlier in indices]
        return FrameWindow.of(frames, stats, taken, indices)

    return Method(name, summary, window, lambda fps: (len(weights) - 1, 0))


NONE = _method("none", "Each frame by itself.", [1])
# Drago, Myszkowski, Annen and Chiba 2003. The paper gives no weights, so these are ours.
DRAGO = _method("drago", "This frame and the last four, weighted 5:4:3:2:1.", [5, 4, 3, 2, 1])
# Kang, Uyttendaele, Winder and Szeliski 2003, "High Dynamic Range Video".
KANG = _method("kang", "The last 30 frames, equally.", [1] * 30)
