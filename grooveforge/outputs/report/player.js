const turn = drawDrive(document.querySelector("#motion g"), JSON.parse(document.getElementById("motion-data").textContent));
const slider = document.getElementById("angle");
const play = document.getElementById("play");

function show() {
  document.getElementById("readout").textContent = turn(Number(slider.value));
}

let timer = null;
play.addEventListener("click", () => {
  timer = timer ? clearInterval(timer) : setInterval(() => {
    slider.value = (Number(slider.value) + 3) % slider.max;
    show();
  }, 30);
  play.textContent = timer ? "Pause" : "Play";
});
slider.addEventListener("input", show);
show();
