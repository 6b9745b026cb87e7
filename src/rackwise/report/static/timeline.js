// Says what is where at any moment of a recorded run. It knows no particular system.

const BUCKET = 60; // seconds of rides that are looked through for one moment
export const TONES = {
  vehicle: [0.8, 0.16, 0.14],
  lift: [0.97, 0.74, 0.1],
  wanted: [0.05, 0.45, 0.95],
  returning: [0.25, 0.29, 0.35],
  working: [0.08, 0.6, 0.33],
  waiting: [0.72, 0.52, 0.82],
  skin: [0.93, 0.78, 0.64],
};

// Undoes `Packer.packed` in packing.py.
export async function unpack(text) {
  const deflated = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = bytes.length / 4;
  const numbers = new Int32Array(count);
  for (let at = 0, sum = 0; at < count; at++) {
    const folded = bytes[at] | (bytes[count + at] << 8) | (bytes[2 * count + at] << 16) | (bytes[3 * count + at] << 24);
    numbers[at] = sum = (sum + ((folded >>> 1) ^ -(folded & 1))) | 0;
  }
  return numbers;
}

// The last place from `low` up to `high` whose value is not above the limit, or the one before `low`.
function lastUpTo(values, limit, low = 0, high = values.length) {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export class Timeline {
  constructor(hall, numbers) {
    const columns = (spans) =>
      Object.fromEntries(Object.entries(spans).map(([name, span]) => [name, numbers.subarray(...span)]));
    const counted = (each) => ({ ...each, ...columns({ times: each.times, values: each.values }) });
    const { flow, waypoints, counters } = (this.run = hall.run);
    this.hall = hall;
    this.waypoints = columns(waypoints);
    this.counters = counters.map(counted);
    if (!flow) return;
    this.flow = { ...flow, rides: columns(flow.rides), queues: flow.queues.map(counted), pickers: flow.pickers.map(counted) };
    this.corners = flow.course.map(([position]) => position);
    this.buckets = this.ridesByBucket();
  }

  ridesByBucket() {
    const { start, length } = this.flow.rides;
    const size = BUCKET * this.run.ticks;
    const buckets = Array.from({ length: Math.floor(this.run.seconds / BUCKET) + 1 }, () => []);
    start.forEach((from, ride) => {
      const last = Math.min(buckets.length - 1, Math.floor((from + length[ride]) / size));
      for (let at = Math.max(0, Math.floor(from / size)); at <= last; at++) buckets[at].push(ride);
    });
    return buckets;
  }

  // Adds a box for all that moves, and returns the live counts by their labels.
  show(time, boxes) {
    const tick = time * this.run.ticks;
    const countAt = ({ times, values }) => values[lastUpTo(times, tick)] ?? 0;
    const counts = Object.fromEntries(this.counters.map((each) => [each.label, countAt(each)]));
    counts["Vehicles moving"] = this.showDevices(tick, boxes);
    if (!this.flow) return counts;
    counts["Loads on the loop"] = this.showRides(time, tick, boxes);
    counts["Loads in queues"] = this.showQueues(countAt, boxes);
    counts["Pickers at work"] = this.showPickers(time, countAt, boxes);
    return counts;
  }

  showDevices(tick, boxes) {
    const { times, x, y, z, loaded } = this.waypoints;
    const [length, width, height] = this.run.vehicle;
    const [foot, top] = this.run.mast;
    let moving = 0;
    for (const { role, hasMast, rows } of this.run.devices) {
      const at = Math.max(rows[0], lastUpTo(times, tick, rows[0], rows[1]));
      const next = Math.min(at + 1, rows[1] - 1);
      const share = tick <= times[at] || next === at ? 0 : (tick - times[at]) / (times[next] - times[at]);
      const u = (x[at] + share * (x[next] - x[at])) / 100;
      const v = (y[at] + share * (y[next] - y[at])) / 100;
      const w = (z[at] + share * (z[next] - z[at])) / 100;
      const isMoving = tick >= times[at] && (x[next] !== x[at] || y[next] !== y[at] || z[next] !== z[at]);
      if (role === "person") {
        this.showPerson(boxes, u, v, w, TONES.working);
        continue;
      }
      if (role === "vehicle" && isMoving) moving++;
      const body = role === "lift" ? 0.18 * height : 0.4 * height;
      const grown = role === "lift" ? 1.2 : 1;
      boxes.add(u, v, role === "lift" ? w - body : w, grown * length, grown * width, body, TONES[role]);
      if (loaded[at]) boxes.add(u, v, role === "lift" ? w : w + 0.6 * body, ...this.hall.load, TONES.wanted);
      if (!hasMast) continue;
      const [du, dv] = this.hall.turned ? [0, 0.65 * width] : [0.65 * length, 0];
      const side = 0.3 * Math.min(length, width);
      boxes.add(u - du, v - dv, foot, side, side, top - foot, TONES.vehicle);
    }
    return moving;
  }

  showRides(time, tick, boxes) {
    const { rides, junctions, places, course, deck, levelHeight } = this.flow;
    const [long, short] = [Math.max(...this.hall.load.slice(0, 2)), Math.min(...this.hall.load.slice(0, 2))];
    const around = (position) => ((position % places) + places) % places;
    let count = 0;
    for (const ride of this.buckets[Math.floor(time / BUCKET)] ?? []) {
      const share = (tick - rides.start[ride]) / rides.length[ride];
      if (!(share >= 0 && share < 1)) continue;
      const [from, lead] = junctions[rides.origin[ride]];
      const [to, tail, isWanted] = junctions[rides.target[ride]];
      const whole = around(to - from) + places * rides.laps[ride];
      const gone = Math.max(lead, Math.min(share * whole, whole - tail));
      const position = this.corners[0] + around(from + gone - this.corners[0]);
      const at = Math.min(lastUpTo(this.corners, position), course.length - 2);
      const [[start, x0, y0], [end, x1, y1]] = [course[at], course[at + 1]];
      const part = (position - start) / (end - start || 1);
      const size = x0 === x1 ? [short, long] : [long, short];
      const z = deck + levelHeight * rides.level[ride];
      boxes.add(x0 + part * (x1 - x0), y0 + part * (y1 - y0), z, ...size, this.hall.load[2], TONES[isWanted ? "wanted" : "returning"]);
      count++;
    }
    return count;
  }

  // Loads for which a queue has no room on the floor are stacked, a few high at most.
  showQueues(countAt, boxes) {
    const { load } = this.hall;
    let total = 0;
    for (const queue of this.flow.queues) {
      const { spots, isWanted } = queue;
      const count = countAt(queue);
      for (let at = 0; at < Math.min(count, 6 * spots.length); at++) {
        const z = this.flow.deck + 1.1 * load[2] * Math.floor(at / spots.length);
        boxes.add(...spots[at % spots.length], z, ...load, TONES[isWanted ? "wanted" : "returning"]);
      }
      total += count;
    }
    return total;
  }

  showPickers(time, countAt, boxes) {
    if (this.run.breaks.some(([start, end]) => start <= time && time < end)) return 0;
    let atWork = 0;
    for (const picker of this.flow.pickers) {
      const isAtWork = countAt(picker) > 0;
      this.showPerson(boxes, ...picker.spot, Math.max(0, this.flow.deck - 0.7), TONES[isAtWork ? "working" : "waiting"]);
      atWork += isAtWork;
    }
    return atWork;
  }

  showPerson(boxes, x, y, z, tone) {
    boxes.add(x, y, z, 0.3, 0.3, 0.8, TONES.returning);
    boxes.add(x, y, z + 0.8, 0.46, 0.46, 0.68, tone);
    boxes.add(x, y, z + 1.5, 0.24, 0.24, 0.27, TONES.skin);
  }
}
