// The list of groups, and what drives the page.

const data = JSON.parse(byId("data").textContent);
const { overview } = data;
const PAGE = 50;
const skippedFolders = sharedFolders(data.files);
const fileName = (path) => path.slice(path.lastIndexOf("/") + 1);

const groups = data.groups.map((group, index) => {
  const members = group.members.map(([file, name, start, lines, similarity, type, closest, isNew, role, isFragment, call]) => {
    const path = data.files[file];
    return { path, name: name || fileName(path), place: `${path}:${start}`, start, lines, similarity, type, closest, isNew, role, isFragment, call };
  });
  return { ...group, rank: index + 1, members };
});

const collator = new Intl.Collator("en");
const mostSaved = groups.reduce((most, { saved }) => Math.max(most, saved), 1);
const ORDERS = {
  saved: () => 0,
  size: (a, b) => b.size - a.size,
  similarity: (a, b) => b.similarity[0] - a.similarity[0],
  name: (a, b) => collator.compare(a.members[0].name, b.members[0].name),
  path: (a, b) => collator.compare(a.members[0].path, b.members[0].path),
};

const state = { matching: [], words: [], areas: [] };

// Each chunk is unpacked once, when it is first needed.
async function codeOf({ code: [chunk, place] }) {
  if (typeof data.code[chunk] === "string") {
    const bytes = Uint8Array.from(atob(data.code[chunk]), (letter) => letter.charCodeAt(0));
    data.code[chunk] = new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  }
  return (await data.code[chunk])[place];
}

// A path too long for its room loses the end of its folders, and keeps its last name.
function shortenedPath(path, after = "") {
  const name = fileName(path);
  return element("span", { class: "path", title: path },
    element("span", { class: "folders" }, path.slice(0, Math.max(path.length - name.length - 1, 0))),
    element("span", { class: "last" }, (name === path ? "" : "/") + name + after));
}

// In a family, a percentage is given only for an edited copy, and is never 100.
const alike = (group, similarity, type) => (!("family" in group) ? `${similarity}%` : type === 3 ? `${Math.min(similarity, 99)}%` : "");
const typeBadge = (type) => element("span", { class: `badge type${type}`, title: `Type ${type}` }, TYPES[type - 1]);
const searched = (member) => (member.searched ??= `${member.name} ${member.place}`.toLowerCase());
const badges = (words) => [...new Set(words)].filter(Boolean).map((word) => element("span", { class: "badge plain" }, word));
// Product code and functions are the rule, and go unmarked.
const marksOf = (member) => [member.role !== "product" && member.role, member.isFragment && overview.noun !== "fragment" && "fragment", member.call];

function membersTable(group, radios, compareWithClosest) {
  const headings = ["Left", "Right", "Name", "Place", "Lines", "family" in group ? "Alike" : "Closest", "Type"];
  const heading = (text) => element("th", { scope: "col", class: ["Lines", "Closest", "Alike"].includes(text) && "number" }, text);
  const row = (member, index) => {
    const name = element("button", { title: "Compare with its closest clone", tabindex: -1, onclick: () => compareWithClosest(index) }, member.name);
    return element("tr", {},
      radios[index].map((radio, side) => element("td", { class: SIDES[side] }, radio)),
      element("td", {}, name, " ", member.isNew ? element("span", { class: "badge" }, "new") : "",
        badges(["family" in group && index === 0 && "representative", ...marksOf(member)])),
      element("td", { class: "place" }, member.place),
      element("td", { class: "number" }, digits(member.lines)),
      element("td", { class: "number" }, alike(group, member.similarity, member.type)),
      element("td", {}, typeBadge(member.type)));
  };
  return element("div", { class: "members" }, element("table", {}, element("tr", {}, headings.map(heading)), group.members.map(row)));
}

async function fillGroup(group, details) {
  const { members } = group;
  const body = details.appendChild(element("div", { class: "body" }));
  const code = await codeOf(group);
  const comparison = element("div", {});
  const chosen = [0, 1];
  const radios = members.map((member, index) =>
    SIDES.map((name, side) => {
      const onchange = () => compare(chosen.with(side, index));
      return element("input", { type: "radio", name: `${name}-${group.rank}`, "aria-label": `${member.place} on the ${name}`, onchange });
    }));

  function compare(indices) {
    indices.forEach((index, side) => (radios[(chosen[side] = index)][side].checked = true));
    const { node, changes } = sideBySide(indices.map((index) => ({ ...members[index], code: code[index] })));
    const known = indices.map((index) => members[index]).find(({ closest }, side) => closest === indices[1 - side]);
    const facts = !known ? []
      : "family" in group ? [TYPES[known.type - 1], alike(group, known.similarity, known.type)].filter(Boolean)
      : [`${known.similarity}% similar, type ${known.type}`];
    if (changes !== null) facts.push(changes ? `${counted(changes, "line")} ${changes === 1 ? "differs" : "differ"}` : "No line differs");
    comparison.replaceChildren(element("p", { class: "verdict" }, facts.join(" · ")), node);
  }
  const compareWithClosest = (index) => compare([index, members[index].closest ?? (index ? 0 : 1)]);

  if (group.family) body.append(element("p", { class: "differences" }, `${group.family}.`));
  body.append(membersTable(group, radios, compareWithClosest));
  if (group.related?.length) body.append(element("p", { class: "differences" }, `Like one of them, or a part of one: ${group.related.join(", ")}`));
  if (members.length < group.size) {
    const text = `This report holds ${members.length} of the group's ${counted(group.size, overview.noun)}. --top all holds every one.`;
    body.append(element("p", { class: "notice" }, text));
  }
  body.append(comparison);
  const isWanted = (member) => (state.words.length ? state.words.every((word) => searched(member).includes(word)) : member.isNew);
  const first = Math.max(members.findIndex(isWanted), 0);
  compareWithClosest(first);
  body.firstChild.scrollTop = radios[first][0].closest("tr").offsetTop - 60;
}

function groupRow(group) {
  const names = [...new Set(group.members.map(({ name }) => name))];
  const [least, greatest] = group.similarity;
  const where = shortenedPath(group.members[0].path.slice(skippedFolders), group.files > 1 ? ", …" : "");
  const range = least === greatest ? `${least}%` : `${least}–${greatest}%`;
  const similarity = "family" in group ? alike(group, least, Math.max(...group.types)) : range;
  const files = overview.noun === "file" ? "" : ` in ${counted(group.files, "file")}`;
  const title = names.slice(0, 2).join(", ") + (names.length > 2 ? ` +${names.length - 2}` : "");
  const summary = element("summary", {},
    element("span", { class: "rank" }, group.rank),
    element("span", { class: "subject" }, element("b", {}, title), " ",
      badges([group.priority && `priority ${group.priority}`, group.isAdvice && "advice", ...group.members.flatMap(marksOf)]), where),
    element("span", { class: "number optional" }, counted(group.size, overview.noun), element("span", { class: "faint" }, files)),
    element("span", { class: "number optional", title: "Similarity" }, similarity),
    element("span", { class: "optional" }, group.types.map(typeBadge)),
    element("span", { class: "number" }, `${overview.saves_at_least ? "≥ " : ""}${counted(group.saved, "line")} to save`,
      element("span", { class: "meter", style: `--fill: ${(100 * group.saved) / mostSaved}%` })));
  const ontoggle = ({ target }) => target.open && target.children.length === 1 && fillGroup(group, target);
  return element("details", { id: `group-${group.rank}`, ontoggle }, summary);
}

function showMore(count = PAGE) {
  const list = byId("groups");
  for (const group of state.matching.slice(list.children.length, list.children.length + count)) list.append(groupRow(group));
  byId("more").hidden = list.children.length >= state.matching.length;
}

function showGroups() {
  state.words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const type = +byId("type").value;
  const matches = (group) =>
    (!type || group.types.includes(type)) &&
    state.areas.every(({ id }) => group.areas.includes(id)) &&
    state.words.every((word) => group.members.some((member) => searched(member).includes(word)));
  state.matching = groups.filter(matches).sort(ORDERS[byId("sort").value]);
  const found = state.matching.length;
  byId("status").textContent = (found < groups.length ? `${digits(found)} of ` : "") + counted(groups.length, "group");
  byId("groups").replaceChildren();
  showMore();
  if (!found) byId("groups").append(element("p", {}, overview.groups ? "No group matches." : `${overview.none}.`));
}

function chooseAreas(areas, cell) {
  document.querySelector("#map [aria-pressed]")?.removeAttribute("aria-pressed");
  cell?.setAttribute("aria-pressed", true);
  state.areas = [...new Set(areas)];
  byId("area").hidden = !cell;
  byId("area").textContent = `In ${state.areas.map(({ name }) => name).join(" and ")} ✕`;
  showGroups();
}

function moveFocus(step) {
  const current = document.activeElement.closest("details");
  if (current && step > 0 && !current.nextElementSibling) showMore();
  const next = current ? current[step > 0 ? "nextElementSibling" : "previousElementSibling"] : byId("groups").firstChild;
  next?.querySelector("summary")?.focus();
}

function onKey(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || target.tagName === "SELECT") return;
  const details = target.closest("details");
  if (target.id === "search") {
    if (key !== "Enter" && key !== "ArrowDown") return;
    moveFocus(1);
  } else if (key === "/") {
    byId("search").focus();
    byId("search").select();
  } else if (key === "j" || key === "k") {
    moveFocus(key === "j" ? 1 : -1);
  } else if (key === "Escape" && details) {
    details.open = false;
    details.firstChild.focus();
  } else return;
  event.preventDefault();
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

// A link such as report.html#group-12 opens that group.
function openLinkedGroup() {
  const place = state.matching.findIndex(({ rank }) => location.hash === `#group-${rank}`);
  if (place < 0) return;
  showMore(Math.max(place + 1 - byId("groups").children.length, 0));
  const details = byId("groups").children[place];
  details.open = true;
  details.scrollIntoView();
}

document.title = byId("title").textContent = `Clones in ${overview.title}`;
byId("subtitle").textContent = [overview.compared, overview.rule, overview.note].filter(Boolean).join(" · ");
byId("version").textContent = `Cognate ${overview.version}`;
byId("concentration").hidden = !overview.concentration;
byId("concentration").textContent = overview.concentration;
showFigures(overview);
byId("charts").hidden = !overview.groups;
if (overview.groups) {
  showMap(data.areas, overview.area_noun, chooseAreas);
  showHistogram(data.histogram, overview.threshold);
}
if (groups.length < overview.groups) {
  const lines = counted(overview.saved_by_each - sum(groups.map(({ saved }) => saved)), "line");
  byId("left-out").hidden = false;
  byId("left-out").textContent =
    `This list leaves out ${counted(overview.groups - groups.length, "further group")}, with ${lines} to save. ` +
    "The figures above count them, and --top all lists them.";
}
showGroups();
openLinkedGroup();

for (const id of ["search", "type", "sort"]) byId(id).addEventListener("input", showGroups);
byId("more").addEventListener("click", () => showMore());
byId("area").addEventListener("click", () => chooseAreas([]));
byId("theme").addEventListener("click", switchTheme);
document.addEventListener("keydown", onKey);
addEventListener("hashchange", openLinkedGroup);
