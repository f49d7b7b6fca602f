// The overview: four figures, the map of areas and the histogram.

const byId = (id) => document.getElementById(id);
const numberFormat = new Intl.NumberFormat("en");
const compactFormat = new Intl.NumberFormat("en", { notation: "compact" });
const digits = (number) => numberFormat.format(number);
const plural = (number, noun) => (number === 1 ? noun : `${noun}s`);
const counted = (number, noun) => `${digits(number)} ${plural(number, noun)}`;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const TYPES = ["exact", "renamed", "edited"];

// The length of the folders that all these paths start with.
function sharedFolders(paths) {
  let prefix = paths[0]?.slice(0, paths[0].lastIndexOf("/") + 1) ?? "";
  for (const path of paths) while (!path.startsWith(prefix)) prefix = prefix.replace(/[^/]*\/$/, "");
  return prefix.length;
}

function showFigures({ share, share_of, saved, groups, blocks, noun, pairs }) {
  const figures = [
    [share, "cloned", share_of],
    [digits(saved), `${plural(saved, "line")} to save`, "at most, if each group became one"],
    [digits(groups), plural(groups, "group"), `of ${counted(blocks, noun)} in all`],
    [digits(sum(pairs)), plural(sum(pairs), "pair"), pairs.map((count, type) => `${digits(count)} ${TYPES[type]}`).join(", ")],
  ];
  for (const [value, unit, detail] of figures) {
    byId("figures").append(element("div", { class: "card" }, element("strong", {}, value), ` ${unit}`, element("p", {}, detail)));
  }
}

// A cell is the share of its row's lines that have a clone in its column. `choose` gets the two areas of a cell.
function showMap(allAreas, noun, choose) {
  const skipped = sharedFolders(allAreas.slice(0, -1).map(({ name }) => name));
  const named = allAreas.map((area, id) => ({ ...area, id, name: area.name.slice(skipped) || `other ${noun}s` }));
  const areas = named.filter(({ cloned }) => cloned > 0);
  const share = (part, { lines, cloned }) => (100 * part) / Math.max(lines, cloned);
  const hottest = Math.max(...areas.flatMap((area) => area.found_in.map(([lines]) => share(lines, area))));
  const cell = (row, column) => {
    const [lines, pairs] = row.found_in[column.id];
    if (!pairs) return element("td", {}, element("span", { class: "cell" }));
    const percent = share(lines, row);
    const heat = 10 + 90 * Math.sqrt(percent / hottest);
    const where = row === column ? `within ${row.name}` : `in ${column.name}`;
    const label = `${percent.toFixed(1)}% of ${row.name} has a clone ${where}: ${counted(lines, "line")}, ${counted(pairs, "pair")}`;
    const properties = { class: `cell ${heat > 62 ? "hot" : ""}`, style: `--heat: ${heat}%`, title: label, "aria-label": label };
    const onclick = ({ target }) => choose([row, column], target);
    return element("td", {}, element("button", { ...properties, onclick }, percent >= 1 ? Math.round(percent) : ""));
  };
  const row = (area, index) => {
    const percent = share(area.cloned, area);
    const name = element("th", { class: "name", scope: "row", title: area.name }, element("div", {}, element("span", { class: "index" }, index + 1), shortenedPath(area.name)));
    const meter = element("td", { class: "share" }, `${percent.toFixed(0)}%`, element("span", { class: "meter", style: `--fill: ${percent}%` }));
    return element("tr", {}, name, meter, areas.map((column) => cell(area, column)));
  };
  const columns = areas.map((area, index) => element("th", { scope: "col", title: area.name }, index + 1));
  byId("map-caption").textContent = `The percent of each row's ${noun} that has a clone in each column's. Click a cell for its groups.`;
  byId("map").append(element("tr", {}, element("td", {}), element("th", {}, "cloned"), columns), ...areas.map(row));
}

// `counts` is by whole percent and then by type. 100% always has a bar of its own.
function showHistogram(counts, threshold) {
  const step = [1, 2, 5, 10].find((step) => (100 - threshold) / step <= 16);
  const bins = [];
  for (let from = threshold - (threshold % step); from <= 100; from += step) {
    bins.push({ from, types: TYPES.map((_, type) => sum(counts.slice(from, from + step).map((types) => types[type]))) });
  }
  const tallest = Math.max(...bins.map(({ types }) => sum(types)));
  for (const { from, types } of bins) {
    const height = (count) => `${(100 * count) / tallest}%`;
    const range = from === 100 || step === 1 ? `${from}%` : `${from} to ${from + step - 1}%`;
    const label = `${range}: ${types.map((count, type) => `${digits(count)} ${TYPES[type]}`).join(", ")}`;
    const bars = types.flatMap((count, type) => (count ? element("i", { class: `type${type + 1}`, style: `height: ${height(count)}` }) : []));
    const total = element("b", { style: `bottom: calc(${height(sum(types))} + 2px)` }, sum(types) ? compactFormat.format(sum(types)) : "");
    const properties = { class: "bin", role: "listitem", title: label, "aria-label": label };
    byId("histogram").append(element("div", properties, bars, total, element("span", {}, from === 100 ? "100%" : from)));
  }
  byId("legend").append(...TYPES.map((name, type) => element("span", { class: `type${type + 1}` }, `Type ${type + 1}, ${name}`)));
}
