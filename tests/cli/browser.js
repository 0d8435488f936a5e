// Appended to a report by tests/cli/browser. It leaves its result in the body's data-result.
(() => {
  function pixels(canvas) {
    const copy = document.createElement("canvas");
    Object.assign(copy, { width: canvas.width, height: canvas.height });
    copy.getContext("2d").drawImage(canvas, 0, 0);
    return new Uint32Array(copy.getContext("2d").getImageData(0, 0, copy.width, copy.height).data.buffer);
  }

  function fault() {
    const view = document.querySelector("#view canvas");
    const canvases = [...document.querySelectorAll("canvas")];
    if (!view || canvases.length !== 5) return "a picture is missing";
    if (canvases.some((canvas) => new Set(pixels(canvas)).size < 50)) return "a picture is blank";

    const changes = (act) => {
      const before = pixels(view);
      act();
      return pixels(view).some((pixel, i) => pixel !== before[i]);
    };
    const slider = document.getElementById("time");
    const scrub = () => {
      slider.value = slider.max;
      slider.dispatchEvent(new Event("input"));
    };
    const drag = () => {
      for (const [type, x] of [["mousedown", 100], ["mousemove", 180], ["mouseup", 180]]) {
        view.dispatchEvent(new MouseEvent(type, { bubbles: true, clientX: x, clientY: 100 }));
      }
    };
    if (!changes(scrub)) return "the arm does not follow the slider";
    if (!changes(drag)) return "the view does not turn";
    const row = document.querySelector("tbody tr");
    if (row && !changes(() => row.click())) return "choosing a method changes nothing";
    return null;
  }

  document.body.dataset.result = fault() || "passed";
})();
