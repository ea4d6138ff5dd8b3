"""Wayland's colour management protocol: what the screen can show, and what the window holds."""

import contextlib
import os
from collections import defaultdict

from ...base.errors import log
from ...colour import eotfs
from ...colour.display import DisplayTarget
from .wayland_client import WaylandInterface, WaylandProxy, WaylandQueue

_MANAGER = WaylandInterface(
    "wp_color_manager_v1",
    {
        "destroy": "", "get_output": "no", "get_surface": "no", "get_surface_feedback": "no",
        "create_icc_creator": "n", "create_parametric_creator": "n",
    },
    {
        "supported_intent": "u", "supported_feature": "u", "supported_tf_named": "u",
        "supported_primaries_named": "u", "done": "",
    },
)  # fmt: skip
_SURFACE = WaylandInterface(
    "wp_color_management_surface_v1",
    {"destroy": "", "set_image_description": "ou", "unset_image_description": ""},
    {},
)
_FEEDBACK = WaylandInterface(
    "wp_color_management_surface_feedback_v1",
    {"destroy": "", "get_preferred": "n"},
    {"preferred_changed": "u"},
)
_CREATOR = WaylandInterface(
    "wp_image_description_creator_params_v1",
    {
        "create": "n", "set_tf_named": "u", "set_tf_power": "u", "set_primaries_named": "u",
        "set_primaries": "i" * 8, "set_luminances": "uuu",
        "set_mastering_display_primaries": "i" * 8, "set_mastering_luminance": "uu",
    },
    {},
)  # fmt: skip
_DESCRIPTION = WaylandInterface(
    "wp_image_description_v1",
    {"destroy": "", "get_information": "n"},
    {"failed": "us", "ready": "u"},
)
_INFORMATION = WaylandInterface(
    "wp_image_description_info_v1",
    {},
    {
        "done": "", "icc_file": "hu", "primaries": "i" * 8, "primaries_named": "u",
        "tf_power": "u", "tf_named": "u", "luminances": "uuu", "target_primaries": "i" * 8,
        "target_luminance": "uu", "target_max_cll": "u", "target_max_fall": "u",
    },
)  # fmt: skip
_COMPOSITOR = WaylandInterface("wl_compositor", {"create_surface": "n"}, {})
_SUBCOMPOSITOR = WaylandInterface("wl_subcompositor", {"destroy": "", "get_subsurface": "noo"}, {})
_CHILD = WaylandInterface("wl_surface", {"destroy": ""}, {"enter": "o", "leave": "o"})
_SUBSURFACE = WaylandInterface(
    "wl_subsurface", {"destroy": "", "set_position": "ii", "place_above": "o"}, {}
)

_PARAMETRIC, _MASTERING = 1, 5  # features
_PERCEPTUAL = 0  # the one intent that every compositor has
_PQ_BLACK = 50  # in 0.0001 cd/m²: the protocol's darkest for PQ
# The protocol's transfer function and primaries: PQ in BT.2020, and gamma 2.2 in Display P3.
# A compositor takes an ordinary sRGB window for gamma 2.2 as well.
_ENCODINGS = {"hdr10": (11, 6), "p3": (2, 9)}


class _Received(dict[str, tuple[int, ...]]):
    """A listener that keeps each event's arguments."""

    def __call__(self, event: str, *arguments: int) -> None:
        self[event] = arguments


class ColourManager:
    """It must be closed before GLFW is."""

    def __init__(self, display: int) -> None:
        self.queue = WaylandQueue(display)
        self._offers: defaultdict[str, set[int]] = defaultdict(set)
        self.proxy = self.queue.bind(_MANAGER, lambda event, *n: self._offers[event].update(n))
        if self.proxy:
            self.queue.wait_until(lambda: "done" in self._offers)

    def has_feature(self, feature: int) -> bool:
        return feature in self._offers["supported_feature"]

    def takes(self, target_name: str) -> bool:
        if target_name not in _ENCODINGS or not self.has_feature(_PARAMETRIC):
            return False
        transfer, primaries = _ENCODINGS[target_name]
        return (
            transfer in self._offers["supported_tf_named"]
            and primaries in self._offers["supported_primaries_named"]
        )

    def close(self) -> None:
        if self.proxy:
            self.proxy.destroy()
        self.queue.close()


class ManagedSurface:
    """A window's surface, on a compositor that manages colour."""

    def __init__(self, manager: ColourManager, surface: int) -> None:
        assert manager.proxy
        self.manager, self._proxy, self._address = manager, manager.proxy, surface
        self._changes = _Received(preferred_changed=())
        self._peak: float | None = None
        self._surface = self._proxy.create("get_surface", _SURFACE, surface)
        self._feedback = self._proxy.create(
            "get_surface_feedback", _FEEDBACK, surface, listener=self._changes
        )

    def screen_peak(self) -> float | None:
        """Of the screen that the window is now on, in cd/m² where reference white is 203.

        The compositor shows that white as brightly as the user's own, so the peak scales with it.
        """
        self.manager.queue.dispatch()
        if self._changes:
            self._changes.clear()
            self._peak = self._ask_peak()
            log.debug("the screen's peak: %s", self._peak)
        return self._peak

    def describe(self, target: DisplayTarget) -> bool:
        """From the next swap on. False if the compositor refuses, which leaves the window sRGB."""
        self._surface.send("unset_image_description")
        self._restack()
        if not self.manager.takes(target.name):
            return False
        transfer, primaries = _ENCODINGS[target.name]
        creator = self._proxy.create("create_parametric_creator", _CREATOR)
        creator.send("set_tf_named", transfer)
        creator.send("set_primaries_named", primaries)
        if target.is_hdr and self.manager.has_feature(_MASTERING):
            # Otherwise it would make room for 10,000 cd/m², and tone map a second time.
            creator.send("set_mastering_luminance", _PQ_BLACK, round(target.peak))
        with contextlib.ExitStack() as stack:
            stack.callback(creator.destroy)
            if description := self._description(creator, "create", stack):
                self._surface.send("set_image_description", description.address, _PERCEPTUAL)
        return description is not None

    def close(self) -> None:
        self._feedback.destroy()
        self._surface.destroy()

    def _restack(self) -> None:
        """Weston 16 stops drawing a surface whose description changes, until its stacking does.

        So the window gets a child with no picture, for a moment.
        """
        compositor, subcompositor = map(self.manager.queue.bind, (_COMPOSITOR, _SUBCOMPOSITOR))
        with contextlib.ExitStack() as stack:
            for each in filter(None, (compositor, subcompositor)):
                stack.callback(each.destroy)
            if compositor and subcompositor:
                child = compositor.create("create_surface", _CHILD)
                stack.callback(child.destroy)
                role = subcompositor.create(
                    "get_subsurface", _SUBSURFACE, child.address, self._address
                )
                role.send("place_above", self._address)
                role.destroy()

    def _ask_peak(self) -> float | None:
        facts = _Received()
        with contextlib.ExitStack() as stack:
            if description := self._description(self._feedback, "get_preferred", stack):
                asking = description.create("get_information", _INFORMATION, listener=facts)
                stack.callback(asking.destroy)
                self.manager.queue.wait_until(lambda: "done" in facts)
        if "icc_file" in facts:
            os.close(facts["icc_file"][0])
        _, most, white = facts.get("luminances", (0, 0, 0))
        _, peak = facts.get("target_luminance", (0, most))
        if peak >= eotfs.PQ_PEAK:  # That is the signal's limit, and says nothing of the screen.
            return DisplayTarget("hdr10").peak
        return peak * eotfs.REFERENCE_WHITE / white if white else None

    def _description(
        self, maker: WaylandProxy, request: str, stack: contextlib.ExitStack
    ) -> WaylandProxy | None:
        answer = _Received()
        description = maker.create(request, _DESCRIPTION, listener=answer)
        stack.callback(description.destroy)
        self.manager.queue.wait_until(lambda: answer)
        if "failed" in answer:
            log.debug("the compositor refuses an image description: %s", answer["failed"])
        return description if "ready" in answer else None
