"""Plays the parts of a desktop that a bare X server lacks: its settings, window manager and file manager."""

from Xlib import X, Xatom, Xutil, display
from Xlib.protocol import event


class Desktop:
    def __init__(self, name):
        self.display = display.Display(name)
        self.root = self.display.screen().root
        self.atom = self.display.intern_atom

    def window(self):
        return next(child for child in self.root.query_tree().children if "Decant" in (child.get_wm_name() or ""))

    def set_dots_per_inch(self, dots):
        self.root.change_property(Xatom.RESOURCE_MANAGER, Xatom.STRING, 8, f"Xft.dpi: {dots}\n".encode())
        self.display.sync()

    def set_minimised(self, is_minimised):
        window = self.window()
        window.set_wm_state(state=Xutil.IconicState if is_minimised else Xutil.NormalState, icon=X.NONE)
        window.unmap() if is_minimised else window.map()
        self.display.sync()

    def drop(self, *paths):
        """By version 5 of the XDND protocol."""
        target = self.window()
        source = self.root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(self.atom("XdndSelection"), X.CurrentTime)
        for name, words in (
            ("XdndEnter", [5 << 24, self.atom("text/uri-list"), 0, 0]),
            ("XdndPosition", [0, 100 << 16 | 100, X.CurrentTime, self.atom("XdndActionCopy")]),
            ("XdndDrop", [0, X.CurrentTime, 0, 0]),
        ):
            target.send_event(
                event.ClientMessage(window=target, client_type=self.atom(name), data=(32, [source.id, *words]))
            )
        request = self.display.next_event()
        while request.type != X.SelectionRequest:
            request = self.display.next_event()
        uris = "".join(f"{path.as_uri()}\r\n" for path in paths)
        request.requestor.change_property(request.property, request.target, 8, uris.encode())
        fields = {key: getattr(request, key) for key in ("time", "requestor", "selection", "target", "property")}
        request.requestor.send_event(event.SelectionNotify(**fields))
        self.display.sync()
