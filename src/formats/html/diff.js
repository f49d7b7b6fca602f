// Two blocks side by side, with their differences marked.

// Children that are strings become text nodes, which is what keeps users' text from being read as HTML.
function element(tag, properties, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false) node.setAttribute(name, value);
  }
  for (const child of children.flat()) node.append(child);
  return node;
}

// Beyond this, items are paired off in order.
const MOST_CELLS = 10_000_000;

// Rows of [left, right] indices, either of which may be null, whose pairs have the highest total score.
function align(lefts, rights, score) {
  const [n, m, rows] = [lefts.length, rights.length, []];
  if (n * m > MOST_CELLS) return Array.from({ length: Math.max(n, m) }, (_, i) => [i < n ? i : null, i < m ? i : null]);
  const best = new Uint32Array((n + 1) * (m + 1));
  const at = (i, j) => best[i * (m + 1) + j];
  const paired = (i, j) => {
    const points = score(lefts[i], rights[j]);
    return points && points + at(i + 1, j + 1);
  };
  for (let i = n - 1; i >= 0; i--) {
    for (let j = m - 1; j >= 0; j--) best[i * (m + 1) + j] = Math.max(paired(i, j), at(i + 1, j), at(i, j + 1));
  }
  for (let i = 0, j = 0; i < n || j < m; ) {
    if (i < n && j < m && at(i, j) > 0 && paired(i, j) === at(i, j)) rows.push([i++, j++]);
    else if (i < n && at(i + 1, j) === at(i, j)) rows.push([i++, null]);
    else rows.push([null, j++]);
  }
  return rows;
}

// Each line as words with their styles, without the indentation that all lines share.
function linesOf({ text, styles }) {
  const lines = [[]];
  let start = 0;
  for (const [, style, length] of styles.matchAll(/([a-z])(\d+)/g)) {
    for (const word of text.slice(start, (start += +length)).match(/\d[\w.]*|[\p{L}\p{N}_]+|[^\S\n]+|[^]/gu) ?? []) {
      if (word === "\n") lines.push([]);
      else lines.at(-1).push({ word, style, isSpace: !word.trim() });
    }
  }
  const filled = lines.filter((words) => words.some((word) => !word.isSpace));
  const indent = Math.min(...filled.map(([first]) => (first.isSpace ? first.word.length : 0)));
  for (const [first] of filled) if (first.isSpace) first.word = first.word.slice(indent);
  return lines.map((words) => {
    const solid = words.filter((word) => !word.isSpace);
    return { words, solid, key: solid.map(({ word }) => word).join(" "), set: new Set(solid.map(({ word }) => word)) };
  });
}

// Equal lines are matched first. The lines between them are paired by the words that they share.
function alignLines(lefts, rights) {
  const likeness = (a, b) => {
    const shared = a.solid.filter(({ word }) => b.set.has(word)).length;
    return 1 + Math.floor((100 * shared) / Math.max(a.solid.length, b.solid.length, 1));
  };
  const rows = [];
  let between = [[], []];
  const flush = () => {
    const score = between[0].length * between[1].length > 40_000 ? () => 1 : likeness;
    for (const row of align(...between, score)) rows.push(row.map((index, side) => between[side][index]));
    between = [[], []];
  };
  // A blank line or a brace is weaker evidence than a statement.
  for (const [i, j] of align(lefts, rights, (a, b) => (a.key !== b.key ? 0 : a.solid.length > 1 ? 3 : 1))) {
    if (j === null) between[0].push(lefts[i]);
    else if (i === null) between[1].push(rights[j]);
    else {
      flush();
      rows.push([lefts[i], rights[j]]);
    }
  }
  flush();
  return rows;
}

function markWords(left, right) {
  for (const [i, j] of align(left.solid, right.solid, (a, b) => +(a.word === b.word))) {
    if (left.solid[i]?.word === right.solid[j]?.word) continue;
    for (const word of [left.solid[i], right.solid[j]]) if (word) word.isMarked = true;
  }
}

function paintLine({ words }) {
  const nodes = [];
  words.forEach(({ word, style, isMarked, isSpace }, index) => {
    const node = style === "p" ? word : element("span", { class: style }, word);
    const joins = nodes.at(-1)?.tagName === "MARK" && (isMarked || (isSpace && words[index + 1]?.isMarked));
    if (joins) nodes.at(-1).append(node);
    else nodes.push(isMarked ? element("mark", {}, node) : node);
  });
  return nodes;
}

const SIDES = ["left", "right"];

// Each side has a place, a first line, and its code or else the reason why there is none.
function sideBySide(sides) {
  const hasCode = ({ code }) => typeof code !== "string";
  const lines = sides.map((side) => (hasCode(side) ? linesOf(side.code) : []));
  lines.forEach((own, side) => own.forEach((line, index) => (line.number = sides[side].start + index)));
  const head = (side, index) => {
    const notice = hasCode(side) ? side.code.is_cut && "Only the start of this long block is shown." : `Not shown: ${side.code}.`;
    return element("div", { class: SIDES[index] }, side.place, notice ? element("p", { class: "notice" }, notice) : "");
  };
  const node = element("div", { class: "diff" }, element("div", { class: "heads" }, sides.map(head)));
  const isCompared = sides.every(hasCode);
  let changes = 0;
  for (const row of alignLines(...lines)) {
    const isChanged = isCompared && (row[0]?.key ?? "") !== (row[1]?.key ?? "");
    if (isChanged && row[0] && row[1]) markWords(...row);
    changes += isChanged;
    const cells = row.flatMap((line, side) => {
      const state = `${SIDES[side]} ${!line ? "absent" : isChanged ? "changed" : ""}`;
      return [element("span", { class: `at ${state}` }, line?.number ?? ""), element("code", { class: state }, line ? paintLine(line) : [])];
    });
    node.append(element("div", {}, cells));
  }
  return { node, changes: isCompared ? changes : null };
}
