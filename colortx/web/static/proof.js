// The Proof page.

import { byId, coalesced, element, onArrows, placeIn } from "./dom.js";
import { facts, resultsIn } from "./results.js";
import { request } from "./server.js";
import { Task } from "./task.js";

const JOB = ["image", "press", "proofer", "illuminant", "borrow", "omit", "print_spot"];

export function proofPage(page) {
  const [split, divider] = [byId("split"), byId("divider")];
  const views = () => page.get("views").split(" ");
  const invitation = byId("reading").firstElementChild;
  let shown = null;
  let point = [0.5, 0.5];

  function nameOf(view) {
    const [side, light] = view.split("-");
    return `${side === "print" ? "Print" : "Proof"} under ${shown.lights[light]}`;
  }

  function showViews() {
    byId("stage").hidden = !shown;
    byId("reading").replaceChildren(invitation);
    if (!shown) return;
    views().forEach((view, at) => {
      byId(at ? "right-view" : "left-view").src = shown.pictures[view];
      byId(at ? "right-name" : "left-name").textContent = nameOf(view);
    });
  }

  const read = coalesced(async () => {
    const [[left, right], [x, y], asked] = [views(), point, shown];
    const found = asked && (await request(`jobs/${asked.job}/reading?${new URLSearchParams({ left, right, x, y })}`).catch((error) => error));
    if (!found || asked !== shown || `${left} ${right}` !== page.get("views")) return;
    if (found instanceof Error) return byId("reading").replaceChildren(element("p", { role: "alert" }, `Error: ${found.message}`));
    const sides = found.sides.flatMap(({ ink, lab }, at) => [
      element("div", {}, nameOf([left, right][at])),
      facts([["Inks", ink], ["Lab", lab.map((value) => value.toFixed(1)).join("\u2003")]]),
    ]);
    byId("reading").replaceChildren(element("div", {}, element("strong", {}, found.de00.toFixed(2)), " dE00"), ...sides);
  });

  function pointAt(place) {
    point = place.map((share) => Math.min(Math.max(share, 0), 1));
    Object.assign(byId("point").style, { left: `${100 * point[0]}%`, top: `${100 * point[1]}%` });
    read();
  }

  const showDivider = () => split.style.setProperty("--divider", `${divider.value}%`);

  function follow(event) {
    pointAt(placeIn(split, event));
    if (split.hasPointerCapture(event.pointerId)) page.change("divider", 100 * point[0]);
  }

  const showMatch = resultsIn(byId("viewed"));
  const viewing = new Task(page, "proof.view", byId("viewer"), (result) => {
    shown = result;
    showViews();
    showMatch(result);
  });
  const proofing = new Task(page, "proof.proof", byId("proof-files"), resultsIn(byId("proof-files")));
  const showVerdict = resultsIn(byId("verified"));
  const verifying = new Task(page, "proof.verify", page.root.querySelector('[data-file="readings"]'), (result) => {
    byId("verified").hidden = !result;
    showVerdict(result);
    if (result) byId("verified").scrollIntoView();
  }, () => "readings");

  function view() {
    byId("page-field").hidden = byId("spot-fields").hidden = !/\.(pdf|tiff?)$/i.test(page.get("image"));
    viewing.run(page.values(...JOB, "page"));
  }

  function makeProof() {
    page.set("has_proof", "yes");
    proofing.run(page.values(...JOB, "strip"));
  }

  function verify() {
    if (page.get("readings")) verifying.run(page.values(...JOB, "strip", "readings"));
    else verifying.clear();
  }

  split.addEventListener("pointermove", follow);
  split.addEventListener("pointerdown", (event) => {
    split.setPointerCapture(event.pointerId);
    follow(event);
  });
  onArrows(split, (across, down) => pointAt([point[0] + across / 50, point[1] + down / 50]));
  divider.addEventListener("input", showDivider);
  byId("right-view").addEventListener("load", ({ target }) => {
    byId("stage").style.setProperty("--shape", target.naturalWidth / target.naturalHeight);
  });
  byId("make-proof").addEventListener("click", makeProof);
  page.acceptDrops(byId("proof-board"), "image");
  page.onChange = (name) => {
    if (name === "divider") showDivider();
    if (name === "views") showViews();
    if (name === "readings") verify();
    if (name === "image") for (const [field, value] of [["omit", ""], ["print_spot", ""], ["page", "1"]]) page.change(field, value);
    else if (name === "page" || JOB.includes(name)) view();
    if (name === "strip" || JOB.includes(name)) {
      // The proof and its readings were of other settings.
      page.set("has_proof", "");
      proofing.clear();
      page.change("readings", "");
    }
  };
  showDivider();
  view();
  if (page.get("has_proof")) makeProof();
  verify();
}
