// Draws the data of plan_view.py into an SVG group, and gives a function that turns its input to an angle in degrees.
function drawDrive(parent, data) {
  function element(name, attributes, within) {
    const made = document.createElementNS(parent.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    return within.appendChild(made);
  }

  function transform([rate, x, y, phase, orbitRate], theta) {
    const cos = Math.cos(orbitRate * theta), sin = Math.sin(orbitRate * theta);
    return `translate(${x * cos - y * sin} ${x * sin + y * cos}) rotate(${(phase + rate * theta) * 180 / Math.PI})`;
  }

  // Elements in slots follow a path whose radius is tabled over one wave.
  function slide(circle, start, { rate, waves, radii }, theta) {
    const angle = start + rate * theta;
    const place = ((angle * waves / (2 * Math.PI)) % 1 + 1) % 1 * (radii.length - 1);
    const index = Math.floor(place);
    const radius = radii[index] + (radii[index + 1] - radii[index]) * (place - index);
    circle.setAttribute("cx", radius * Math.cos(angle));
    circle.setAttribute("cy", radius * Math.sin(angle));
  }

  const groups = data.groups.map(({ colour, opacity, path, circles, bore }) => {
    const group = element("g", { class: "moving", fill: colour }, parent);
    const edge = { stroke: "#1c2630", "stroke-width": 0.6, "vector-effect": "non-scaling-stroke" };
    if (path) element("path", { d: path, "fill-opacity": opacity, "fill-rule": "evenodd", ...edge }, group);
    for (const [cx, cy, r] of circles ?? []) {
      const hollow = { r: (r + bore) / 2, fill: "none", stroke: colour, "stroke-width": r - bore };
      element("circle", { cx, cy, ...(bore ? hollow : { r }) }, group);
    }
    return group;
  });
  return degrees => {
    const theta = degrees * Math.PI / 180;
    groups.forEach((group, index) => {
      const { motion, sliding } = data.groups[index];
      group.setAttribute("transform", transform(motion, theta));
      if (sliding) [...group.children].forEach((circle, j) => slide(circle, sliding.starts[j], sliding, theta));
    });
    return `input ${Math.round(degrees)}°` + (data.ratio ? `, output ${(degrees / data.ratio).toFixed(2)}°` : "");
  };
}
