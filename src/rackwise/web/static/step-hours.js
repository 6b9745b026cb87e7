// The step of a study for its working time, its cut-offs, its service and its growth.
import { group, select, ticks } from "./form.js";
import { card, fields, PREFIX, rare } from "./study-fields.js";
import { button, capital, counted, div, element, whole } from "./view.js";

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const LATER = [
  ["", "the same day"],
  ["1", "the next working day"],
  ["2", "2 working days later"],
  ["3", "3 working days later"],
];
const GOALS = {
  "needs.on_time": {
    label: "Orders on time",
    placeholder: "98",
    help: "The share that must be ready by their cut-off.",
  },
  "needs.growth": {
    label: "Reserve",
    placeholder: "0",
    help: "More orders than the file has, for peaks and breakdowns.",
  },
  "needs.yearly_growth": { placeholder: "0", help: "For the plan of purchases." },
};

const listOf = (study, key) => [study.values[key] ?? []].flat();
const hoursOf = (time) => time.split(":").reduce((hours, minutes) => Number(hours) + minutes / 60);

export const hoursStep = {
  title: "Hours and service",
  lead: "Say when people work, and by when the orders must be ready.",
  owns: /^(shifts\.|needs\.(on_time|growth|yearly_growth|cycle_time|max_utilization|future_rate|percentile)$)/,

  summary(study) {
    const days = listOf(study, "shifts.days").length || DAYS.length;
    return `${counted(days, "day")} a week, ${counted(listOf(study, "shifts.cut_offs").length, "cut-off")}`;
  },

  draw(study) {
    const { "needs.growth": _, ...atARate } = GOALS;
    const chart = div("day");
    const lists = div("", periods(study), cutOffs(study));
    const drawChart = () => chart.replaceChildren(...dayChart(study));
    lists.oninput = lists.onchange = drawChart;
    drawChart();
    return [
      card("Working time", days(study), lists, chart),
      card(
        "Service and growth",
        fields(study, study.isAtARate ? atARate : GOALS),
        rare(study, "More limits", /^(needs\.(cycle_time|max_utilization|future_rate|percentile)|shifts\.arrivals)/),
      ),
    ];
  },
};

function days(study) {
  const key = "shifts.days";
  const ticked = key in study.values ? listOf(study, key) : DAYS;
  const note = element("p", { className: "note", role: "status" }, onFreeDays(study, ticked));
  const boxes = ticks(
    DAYS.map((day) => [day, capital(day)]),
    ticked,
    (chosen) => {
      study.set(key, chosen);
      note.textContent = onFreeDays(study, chosen);
    },
  );
  return group({ id: `${PREFIX}days`, key, legend: "Working days" }, boxes, note);
}

function onFreeDays(study, working) {
  const lines = study.file.found?.lines_by_weekday ?? [];
  const total = (counts) => counts.reduce((sum, count) => sum + count, 0);
  const share = Math.round((100 * total(lines.filter((_, at) => !working.includes(DAYS[at])))) / total(lines));
  return share >= 1
    ? `${share}% of the file's lines are ordered on the other days. They will wait for the next working day.`
    : "";
}

// A browser has no 24:00, so it is shown as 00:00.
function time(entry, name, text, ariaLabel) {
  const value = String(entry[name] ?? "").replace("24:00", "00:00");
  const oninput = (event) => (entry[name] = event.target.value);
  return element("label", {}, text, element("input", { type: "time", value, ariaLabel, oninput }));
}

function periods(study) {
  return entryList(study, {
    key: "shifts.working",
    legend: "Working hours",
    help: "Gaps are breaks. With no period, work goes on all day.",
    noun: "period",
    read: (text) => ({ start: String(text).split("-")[0], end: String(text).split("-")[1] }),
    write: ({ start = "", end = "" }) => `${start}-${end === "00:00" ? "24:00" : end}`,
    controls: (entry, name) => [
      time(entry, "start", "From", `${name}: from`),
      time(entry, "end", "to", `${name}: to`),
    ],
  });
}

function cutOffs(study) {
  function controls(entry, name) {
    const later = entry.days_later ? String(entry.days_later) : "";
    const choices = LATER.some(([value]) => value === later)
      ? LATER
      : [...LATER, [later, `${later} working days later`]];
    const oninput = (event) => (entry.days_later = Number(event.target.value));
    return [
      time(entry, "ordered_by", "Ordered by", `${name}: ordered by`),
      time(entry, "ready_by", "ready by", `${name}: ready by`),
      select(choices, later, { ariaLabel: `${name}: day`, oninput }),
    ];
  }
  return entryList(study, {
    key: "shifts.cut_offs",
    legend: "Cut-offs",
    help: "An order is due at the first cut-off that it meets.",
    noun: "cut-off",
    read: (entry) => (typeof entry === "object" ? { ...entry } : {}),
    write: ({ days_later: later, ...times }) => ({
      ordered_by: "",
      ready_by: "",
      ...times,
      ...(later && { days_later: later }),
    }),
    controls,
  });
}

// Returns the rows for a key whose value is a list. `read` and `write` convert one entry.
function entryList(study, { key, legend, help, noun, read, write, controls }) {
  const entries = listOf(study, key).map(read);
  const save = () => study.set(key, entries.length ? entries.map(write) : "");
  const host = element("div", { oninput: save });

  function change(edit, focused) {
    edit();
    draw();
    save();
    focused().focus();
  }

  function draw() {
    const rowOf = (entry, at) => {
      const remove = button("\u00d7", () => {
        change(
          () => entries.splice(at, 1),
          () => add,
        );
        host.dispatchEvent(new Event("change", { bubbles: true }));
      });
      remove.ariaLabel = remove.title = `Remove ${noun} ${at + 1}`;
      return div("entry", ...controls(entry, `${capital(noun)} ${at + 1}`), remove);
    };
    host.replaceChildren(...entries.map(rowOf));
  }

  const add = button(`Add a ${noun}`, () =>
    change(
      () => entries.push({}),
      () => host.lastChild.querySelector("input"),
    ),
  );
  draw();
  return group({ id: PREFIX + key, key, legend, help }, host, add);
}

// Shows the file's lines by the hour of the day, over the working periods and with the cut-offs.
function dayChart(study) {
  const lines = study.file.found?.lines_by_hour ?? [];
  if (!lines.length) return [];
  const placed = (className, start, end, title = "") => {
    const made = element("span", { className, title });
    Object.assign(made.style, { left: `${start / 0.24}%`, width: `${(end - start) / 0.24}%` });
    return made;
  };
  const working = "shifts.working" in study.values ? listOf(study, "shifts.working") : ["00:00-24:00"];
  const spans = working
    .filter((text) => /^[\d:]{5}-[\d:]{5}$/.test(text))
    .map((text) => text.split("-").map(hoursOf));
  const shifts = spans.flatMap(([start, end]) =>
    end > start
      ? [[start, end]]
      : [
          [start, 24],
          [0, end],
        ],
  );
  const marks = listOf(study, "shifts.cut_offs")
    .filter((entry) => entry.ordered_by)
    .map((entry) => hoursOf(String(entry.ordered_by)));
  const bars = lines.map((count, hour) => {
    const bar = placed("bar", hour + 0.12, hour + 0.88, `${whole(count)} lines from ${hour}:00`);
    bar.style.height = `${(90 * count) / Math.max(...lines)}%`;
    return bar;
  });
  const parts = [
    ...shifts.map((span) => placed("shift", ...span)),
    ...bars,
    ...marks.map((at) => placed("mark", at, at)),
  ];
  const hours = [0, 3, 6, 9, 12, 15, 18, 21].map((hour) => element("span", {}, `${hour}:00`));
  const ariaLabel = `The file's lines by the hour of the day. Most come in from ${lines.indexOf(Math.max(...lines))}:00.`;
  return [
    element(
      "p",
      { className: "note" },
      "The bars show when the file's lines come in. Working hours are shaded, and cut-offs are dashed.",
    ),
    element("div", { className: "plot", role: "img", ariaLabel }, ...parts),
    element("div", { className: "hours", ariaHidden: true }, ...hours),
  ];
}
