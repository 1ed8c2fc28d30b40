// Zoom and pan, by wheel, drag and keys. The world is in millimetres with Y up.
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
export const arrowStep = event => STEPS[event.key];

export class Camera {
  constructor(stage, onMove) {
    Object.assign(this, { stage, onMove, reach: 1, isActive: true });
    this.fit(false);
    stage.addEventListener("wheel", event => {
      if (!this.isActive) return;
      event.preventDefault();
      this.zoomAt(event.offsetX, event.offsetY, Math.exp(-event.deltaY / 400));
    }, { passive: false });
    stage.addEventListener("pointerdown", event => stage.setPointerCapture(event.pointerId));
    stage.addEventListener("pointermove", event => {
      if (this.isActive && stage.hasPointerCapture(event.pointerId)) this.pan(event.movementX, event.movementY);
    });
    stage.addEventListener("keydown", event => {
      const step = arrowStep(event), factor = { "+": 1.4, "=": 1.4, "-": 1 / 1.4 }[event.key];
      if (!this.isActive || event.ctrlKey || event.metaKey || !(step || factor || event.key === "0")) return;
      event.preventDefault();
      if (step) this.pan(-40 * step[0], 40 * step[1]);
      else if (factor) this.zoomAt(stage.clientWidth / 2, stage.clientHeight / 2, factor);
      else this.fit();
    });
    new ResizeObserver(() => onMove()).observe(stage);
  }

  fit(shows = true) {
    Object.assign(this, { zoom: 1, x: 0, y: 0 });
    if (shows) this.onMove();
  }

  // The scale holds while the part stays about the same size, so that a slider is seen to change it.
  frame(reach, isNew) {
    if (isNew || reach > 1.03 * this.reach || reach < 0.7 * this.reach) this.reach = reach;
  }

  // Pixels in a millimetre, and the pixel of the origin.
  get view() {
    const { clientWidth: width, clientHeight: height } = this.stage;
    const scale = this.zoom * 0.47 * Math.min(width, height) / this.reach;
    return { scale, x: width / 2 + this.x * scale, y: height / 2 + this.y * scale };
  }

  pan(right, down) {
    const { scale } = this.view;
    this.x += right / scale;
    this.y += down / scale;
    this.onMove();
  }

  zoomAt(left, top, factor) {
    const before = this.view, zoom = Math.min(Math.max(this.zoom * factor, 0.5), 200), change = zoom / this.zoom;
    this.zoom = zoom;
    const after = this.view;
    this.pan(left - (left - before.x) * change - after.x, top - (top - before.y) * change - after.y);
  }
}
