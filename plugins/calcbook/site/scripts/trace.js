// Lets a checker follow a number. A page is complete without this script, which only adds to it.
(() => {
  "use strict";
  if (window.calcbookTrace) return; // Under Zensical each page brings this script, also in instant navigation.
  const assets = new URL(".", document.currentScript.src);
  const site = new URL("../../", assets);
  const TITLES = { input: "input", cell: "worked row", start: "start value", choice: "choice", condition: "condition" };
  const FIELDS = ["kind", "symbol", "description", "value", "title", "anchor", "uses"];
  const loads = new Map();
  const arrivals = new Map();

  window.calcbookTrace = calc => {
    for (const [key, fields] of Object.entries(calc.nodes)) {
      calc.nodes[key] = { calc, key, ...Object.fromEntries(FIELDS.map((name, at) => [name, fields[at]])) };
    }
    arrivals.get(calc.id)?.(calc);
  };

  function load(id) {
    if (!loads.has(id)) {
      const name = [...new TextEncoder().encode(id)].map(each => each.toString(16).padStart(2, "0")).join("");
      loads.set(id, new Promise((resolve, reject) => {
        arrivals.set(id, resolve);
        const script = make("script", { src: new URL(`trace/${name.match(/.{1,200}/g).join("/")}.js`, assets) });
        script.onerror = () => { loads.delete(id); reject(new Error(`the trace of calc ${id} cannot be loaded`)); };
        document.head.append(script);
      }));
    }
    return loads.get(id);
  }

  const find = async ([, calc, key]) => (await load(calc)).nodes[key];
  const address = node => new URL(node.calc.url + (node.anchor ? `#${node.anchor}` : ""), site).href;

  function make(tag, attributes, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  function html(markup) {
    return Object.assign(document.createElement("span"), { innerHTML: markup });
  }

  function place(node, here) {
    const title = node.title || (TITLES[node.kind] ?? "definition");
    return node.calc === here ? title[0].toUpperCase() + title.slice(1) : `Calc ${node.calc.id}, ${title}`;
  }

  function stated(node) {
    return [html(node.symbol), node.symbol && node.value ? " = " : "", node.value];
  }

  async function inputsBehind(start) {
    const seen = new Set([start]);
    for (const node of seen) {
      for (const use of await Promise.all(node.uses.map(find))) if (use) seen.add(use);
    }
    return [...seen].filter(each => each !== start && ["input", "start"].includes(each.kind) && !each.uses.length);
  }

  async function resultsAhead(start) {
    const calcs = new Set([start.calc]);
    for (const calc of calcs) for (const user of await Promise.all(calc.users.map(load))) calcs.add(user);
    const users = new Map();
    for (const node of [...calcs].flatMap(calc => Object.values(calc.nodes))) {
      for (const [, calc, key] of node.uses) {
        const name = `${calc} ${key}`;
        users.has(name) ? users.get(name).push(node) : users.set(name, [node]);
      }
    }
    const seen = new Set([start]);
    for (const node of seen) for (const user of users.get(`${node.calc.id} ${node.key}`) ?? []) seen.add(user);
    const all = [...calcs].flatMap(calc => Object.values(calc.nodes));
    return all.filter(each => each !== start && seen.has(each) && !["shown", "import", "input", "cell", "start"].includes(each.kind));
  }

  function listing(title, nodes, here) {
    const items = nodes.map(node => make("li", {},
      make("a", { href: address(node) }, place(node, here)), " ",
      make("span", node.symbol || node.value ? { class: "cb-valued" } : {},
        ...stated(node), " ", make("span", { class: "cb-note" }, html(node.description)))));
    return make("div", {}, make("b", {}, `${title} (${nodes.length})`), make("ul", {}, ...items));
  }

  async function toggle(button, holder, node) {
    const wasOpen = button.getAttribute("aria-expanded") === "true";
    button.setAttribute("aria-expanded", String(!wasOpen));
    button.panel?.remove();
    if (wasOpen) return;
    const lists = make("div", { class: "cb-trace", role: "region", "aria-label": "Trace" });
    button.panel = holder.tagName === "TR" ? make("tr", { class: "cb-trace-row" }, make("td", { colspan: 3 }, lists)) : lists;
    holder.tagName === "TR" ? holder.after(button.panel) : holder.append(button.panel);
    try {
      const [inputs, results] = await Promise.all([inputsBehind(node), resultsAhead(node)]);
      if (node.uses.length) lists.append(listing("Inputs that it rests on", inputs, node.calc));
      if (node.kind !== "check") lists.append(listing("Results that rest on it", results, node.calc));
    } catch (error) {
      lists.append(`Incomplete: ${error.message}.`);
    }
  }

  const tip = make("div", { class: "cb-tip", id: "cb-tip", role: "tooltip", hidden: "" });
  let pointed = null;

  async function show(symbol, use, here) {
    pointed = symbol;
    const node = await find(use);
    if (!node || pointed !== symbol) return;
    tip.replaceChildren(make("div", {}, html(node.description)), make("div", {}, ...stated(node)),
      make("div", { class: "cb-note" }, place(node, here)));
    document.body.append(tip);
    tip.hidden = false;
    const box = symbol.getBoundingClientRect();
    const room = document.documentElement.clientWidth - tip.offsetWidth - 8;
    const isLow = box.bottom + tip.offsetHeight + 8 > innerHeight;
    tip.style.left = `${scrollX + Math.max(8, Math.min(box.left, room))}px`;
    tip.style.top = `${scrollY + (isLow ? box.top - tip.offsetHeight - 6 : box.bottom + 6)}px`;
  }

  function hide() {
    pointed = null;
    tip.hidden = true;
  }

  function enliven(symbol, use, here) {
    const go = async () => {
      const node = await find(use);
      hide();
      if (node) location.href = address(node);
      if (node?.calc === here) reveal();
    };
    const attributes = { tabindex: 0, role: "link", "aria-label": use[0], "aria-describedby": tip.id };
    for (const [name, value] of Object.entries(attributes)) symbol.setAttribute(name, value);
    symbol.classList.add("cb-traced");
    const on = (names, act) => names.forEach(name => symbol.addEventListener(name, event => event.pointerType === "touch" || act()));
    on(["pointerenter", "focus"], () => show(symbol, use, here));
    on(["pointerleave", "blur"], () => pointed === symbol && hide());
    // A finger cannot point without pressing, so its first tap shows the tip and its second follows the link.
    let isFirstTap = false;
    symbol.addEventListener("pointerdown", event => { isFirstTap = event.pointerType === "touch" && pointed !== symbol; });
    symbol.addEventListener("click", () => isFirstTap ? show(symbol, use, here) : go());
    symbol.addEventListener("keydown", event => event.key === "Enter" && go());
  }

  function offer(holder, node) {
    const slot = holder.querySelector(holder.tagName === "TR" ? ":scope > .cb-description" : ":scope > .cb-head > .cb-description");
    if (!slot || !["input", "equation", "function", "check", "run"].includes(node.kind)) return;
    const button = make("button", { class: "cb-trace-button", type: "button", "aria-expanded": "false", "aria-label": `Trace ${slot.textContent.trim() || node.title}`.trim() });
    button.addEventListener("click", () => toggle(button, holder, node));
    slot.append(button);
  }

  // A definition inside folded working, or in another tab, is opened when a link leads to it.
  function reveal() {
    let target = location.hash && document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!target || target.checkVisibility?.()) return;
    for (let each = target; each; each = each.parentElement) {
      if (each.tagName === "DETAILS") each.open = true;
      if (each.classList.contains("tabbed-block")) {
        const tabs = each.closest(".tabbed-set").querySelectorAll(":scope > input");
        tabs[[...each.parentElement.children].indexOf(each)]?.click();
      }
    }
    target.scrollIntoView();
  }

  // MkDocs' own themes give every table their classes, which would box and stripe a list of inputs.
  function keepPlain(table) {
    const strip = () => {
      const added = ["table", "table-striped", "table-hover", "docutils"].filter(each => table.classList.contains(each));
      if (added.length) table.classList.remove(...added);
    };
    strip();
    new MutationObserver(strip).observe(table, { attributeFilter: ["class"] });
  }

  async function start() {
    hide();
    document.querySelectorAll(".cb-sheet table").forEach(keepPlain);
    const masthead = document.querySelector(".cb-masthead[data-calc]:not([data-traced])");
    if (!masthead) return;
    masthead.dataset.traced = "";
    reveal();
    const here = await load(masthead.dataset.calc);
    if (!masthead.isConnected) return; // Another page has taken this one's place.
    for (const holder of document.querySelectorAll(".cb-sheet [id], [data-key]")) {
      const node = here.nodes[holder.dataset.key ?? holder.id];
      if (!node) continue;
      offer(holder, node);
      // The conditions in a note may be those of a function, whose names are its own.
      for (const symbol of holder.querySelectorAll("[data-name]:not(.cb-note *)")) {
        const use = node.uses.find(([name]) => name === symbol.dataset.name);
        if (use) enliven(symbol, use, here);
      }
    }
    masthead.dataset.traced = "ready";
  }

  addEventListener("keydown", event => event.key === "Escape" && hide());
  addEventListener("hashchange", reveal);
  if (window.document$) document$.subscribe(start); // Material's instant navigation replaces the page in place.
  else if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
  else start();
})();
