// Runs before the dashboard's own scripts, and tells the driver whether the page has work left.
(() => {
    // From Streamlit's BackMsg.proto and ForwardMsg.proto.
    const RERUN_SCRIPT = 11, NEW_SESSION = 4, SCRIPT_FINISHED = 6, EARLY_FOR_RERUN = 2;
    // Widgets hold a change back on a short timer. Longer timers are time-outs and tooltips.
    const LONGEST_DEBOUNCE = 300;
    const {setTimeout: later, clearTimeout: cancel} = window;
    const timers = new Set(), heard = new WeakSet();
    let script = "asked", changes = 0;

    // A protobuf message's top-level fields: each number, with its value or its length.
    function fields(message) {
        const bytes = new Uint8Array(message), found = new Map();
        let at = 0;
        const varint = () => {
            let value = 0, scale = 1;
            do {
                value += (bytes[at] & 127) * scale;
                scale *= 128;
            } while (bytes[at++] & 128);
            return value;
        };
        while (at < bytes.length) {
            const tag = varint(), value = varint();
            found.set(tag >> 3, value);
            if ((tag & 7) === 2) at += value;
        }
        return found;
    }

    function hear({data}) {
        const message = fields(data);
        if (message.has(NEW_SESSION)) script = "running";
        const finished = (message.get(SCRIPT_FINISHED) ?? EARLY_FOR_RERUN) !== EARLY_FOR_RERUN;
        if (finished && script === "running") script = "finished";
    }

    // By this event, a test that routes the socket has put its own WebSocket in place.
    document.addEventListener("readystatechange", () => {
        const send = WebSocket.prototype.send;
        WebSocket.prototype.send = function (message) {
            if (!heard.has(this)) this.addEventListener("message", hear);
            heard.add(this);
            if (fields(message).has(RERUN_SCRIPT)) script = "asked";
            return send.call(this, message);
        };
    }, {once: true});

    // An upload ends by asking for a run.
    document.addEventListener("change", ({target}) => {
        if (target.type === "file") script = "asked";
    }, {capture: true});

    window.setTimeout = (action, delay = 0, ...rest) => {
        const id = later(() => {
            timers.delete(id);
            action(...rest);
        }, delay);
        if (delay <= LONGEST_DEBOUNCE) timers.add(id);
        return id;
    };
    window.clearTimeout = id => {
        timers.delete(id);
        cancel(id);
    };

    new MutationObserver(() => changes++).observe(
        document, {subtree: true, childList: true, attributes: true, characterData: true},
    );

    // A script slides an expander open, and until it ends a menu inside closes by itself.
    const sliding = () => document.getAnimations().some(each => each.playState === "running");

    window.activity = {
        busy: () => script !== "finished" || timers.size > 0 || sliding()
            || !document.querySelector('[data-test-script-state="notRunning"]')
            || !!document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]'),

        // Whether the browser draws two frames, and falls idle after each, with nothing changing.
        async still() {
            const before = changes;
            for (let frame = 0; frame < 2; frame++) {
                await new Promise(done => requestAnimationFrame(done));
                await new Promise(done => requestIdleCallback(done, {timeout: 5000}));
            }
            return changes === before && !this.busy();
        },
    };
})();
