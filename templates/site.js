// Redraws the main index charts so that they answer the pointer and the keyboard. Without it, the picture stays.
(() => {
  const HEIGHT = 250, TOP = 10, BOTTOM = 24, LEFT = 40, STRIP = 16;

  function add(parent, tag, attributes = {}, text = "") {
    const inSvg = tag === "svg" || parent instanceof SVGElement;
    const node = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  }

  function ticks(low, high) {
    const rough = (high - low || 1) / 5, power = 10 ** Math.floor(Math.log10(rough));
    const step = [1, 2, 5, 10].map((size) => size * power).find((size) => size >= rough);
    const first = Math.floor(low / step), count = Math.max(Math.ceil(high / step) - first, 1);
    const digits = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
    return Array.from({ length: count + 1 }, (_, i) => ((first + i) * step).toFixed(digits));
  }

  function enliven(holder) {
    const data = JSON.parse(holder.dataset.chart), picture = holder.querySelector("img");
    const last = data.values.length - 1, year = (i) => data.start + i / data.perYear;
    if (last < 1) return;
    let first = 0, chosen = last, x, y, cursor, dot;

    const live = add(holder, "div", { class: "live" }), controls = add(live, "div", { class: "controls" });
    const ranges = add(controls, "div", { class: "ranges", role: "group", "aria-label": "Years shown" });
    const readout = add(controls, "div", { class: "readout", "aria-live": "polite" });
    const label = `${picture.alt} Use the arrow keys to read each value.`;
    const svg = add(live, "svg", { height: HEIGHT, tabindex: 0, role: "img", "aria-label": label });

    function choose(index) {
      chosen = Math.min(Math.max(index, first), last);
      const grade = data.grades[chosen], across = x(year(chosen));
      const words = [data.texts[chosen], grade && data.gradeTexts[grade - 1]];
      readout.textContent = `${data.periods[chosen]}: ${words.filter(Boolean).join(", ")}`;
      cursor.setAttribute("transform", `translate(${across})`);
      dot.setAttribute("transform", `translate(${across} ${y(data.values[chosen])})`);
    }

    function draw() {
      const right = Math.max(live.clientWidth, 200) - STRIP - 8, floor = HEIGHT - BOTTOM;
      const shown = data.values.slice(first), all = [...shown, ...Object.values(data.levels)];
      const marks = ticks(Math.min(...all), Math.max(...all)), low = +marks[0], high = +marks.at(-1);
      const within = (value, from, to) => Math.min(Math.max(value, from), to);
      x = (time) => LEFT + ((right - LEFT) * (time - year(first))) / (year(last) - year(first));
      y = (value) => floor - ((floor - TOP) * (within(value, low, high) - low)) / (high - low);
      svg.replaceChildren();

      for (const span of data.episodes) {
        const [from, to] = span.map((time) => within(x(time), LEFT, right));
        add(svg, "rect", { class: "episode", x: from, y: TOP, width: to - from, height: floor - TOP });
      }
      for (const mark of marks) {
        add(svg, "line", { class: "grid", x1: LEFT, x2: right, y1: y(+mark), y2: y(+mark) });
        if (data.texts[0]) add(svg, "text", { x: LEFT - 6, y: y(+mark) + 4, "text-anchor": "end" }, mark.replace("-", "−"));
      }
      const step = [1, 2, 5, 10, 20, 50].find((years) => x(years) - x(0) > 48) ?? 100;
      for (let time = Math.ceil(year(first) / step) * step; time <= year(last); time += step) {
        add(svg, "line", { class: "cursor", x1: x(time), x2: x(time), y1: floor, y2: floor + 4 });
        add(svg, "text", { x: x(time), y: HEIGHT - 6, "text-anchor": "middle" }, time);
      }
      const rising = data.edges[3] >= data.edges[0];
      const bounds = data.edges.length ? [rising ? low : high, ...data.edges, rising ? high : low].map(y) : [];
      bounds.slice(1).forEach((end, i) => {
        const top = Math.min(bounds[i], end), height = Math.abs(end - bounds[i]), band = `band${i + 1}`;
        add(svg, "rect", { class: band, x: right + 8, y: top, width: STRIP, height });
        const place = { class: band, x: right + 8 + STRIP / 2, y: top + height / 2 + 4, "text-anchor": "middle" };
        if (height > 13) add(svg, "text", place, i + 1);
      });
      for (const [name, level] of Object.entries(data.levels)) {
        add(svg, "line", { class: "level", x1: LEFT, x2: right, y1: y(level), y2: y(level) });
        add(svg, "text", { class: "level-name", x: right, y: y(level) + 14, "text-anchor": "end" }, name);
      }
      const points = shown.map((value, i) => `${x(year(first + i))},${y(value)}`).join(" ");
      add(svg, "polyline", { class: "series", points });
      cursor = add(svg, "line", { class: "cursor", y1: TOP, y2: floor });
      dot = add(svg, "circle", { class: "dot", r: 4 });
      choose(chosen);
    }

    for (const years of [Infinity, 10, 5, 2].filter((n) => n === Infinity || n * data.perYear < last)) {
      const whole = years === Infinity;
      const button = add(ranges, "button", { type: "button", "aria-pressed": whole }, whole ? "All" : `${years} years`);
      button.addEventListener("click", () => {
        for (const other of ranges.children) other.setAttribute("aria-pressed", other === button);
        first = Math.max(0, last - years * data.perYear);
        draw();
      });
    }
    const point = (event) => {
      const across = event.clientX - svg.getBoundingClientRect().left;
      choose(first + Math.round(((across - LEFT) / (x(year(last)) - LEFT)) * (last - first)));
    };
    svg.addEventListener("pointermove", point);
    svg.addEventListener("pointerdown", point);
    svg.addEventListener("mouseleave", () => choose(last));
    svg.addEventListener("keydown", (event) => {
      const index = { ArrowLeft: chosen - 1, ArrowRight: chosen + 1, Home: first, End: last }[event.key];
      if (index === undefined) return;
      event.preventDefault();
      choose(index);
    });

    draw();
    new ResizeObserver(draw).observe(live);
    picture.style.display = "none";
    holder.classList.remove("scroll");
    holder.removeAttribute("tabindex");
  }

  document.querySelectorAll("[data-chart]").forEach(enliven);
  // A heat map that has to scroll starts at its latest quarter.
  document.querySelectorAll(".heatmap").forEach((table) => (table.parentElement.scrollLeft = table.scrollWidth));
  // The theme leaves its search dialog without a name for screen readers.
  document.querySelector(".md-search")?.setAttribute("aria-label", "Search");
})();
