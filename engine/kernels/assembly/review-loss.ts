// The two sweeps of the sentiment model's loss over listed reviews. A span is the start and end of a review's features.

/** Writes the sum of each review's weights, which are f32. Features at even and at odd places are summed apart. */
export function sumListedWeights(spans: usize, count: usize, model: usize, sums: usize): void {
  for (const last = spans + (count << 3); spans < last; spans += 8, sums += 8) {
    let at = <usize>load<u32>(spans);
    const end = <usize>load<u32>(spans, 4);
    let even: f64 = 0;
    let odd: f64 = 0;
    for (; at + 16 <= end; at += 16) {
      even += <f64>load<f32>(model + (load<u32>(at) << 2));
      odd += <f64>load<f32>(model + (load<u32>(at, 4) << 2));
      even += <f64>load<f32>(model + (load<u32>(at, 8) << 2));
      odd += <f64>load<f32>(model + (load<u32>(at, 12) << 2));
    }
    if (at + 8 <= end) {
      even += <f64>load<f32>(model + (load<u32>(at) << 2));
      odd += <f64>load<f32>(model + (load<u32>(at, 4) << 2));
      at += 8;
    }
    store<f64>(sums, even + odd + (at < end ? <f64>load<f32>(model + (load<u32>(at) << 2)) : 0));
  }
}

function addTo(cell: usize, step: f64): void {
  store<f64>(cell, load<f64>(cell) + step);
}

/** Adds each review's step to the gradient of each of its features. */
export function addListedSteps(spans: usize, count: usize, steps: usize, gradient: usize): void {
  for (const last = spans + (count << 3); spans < last; spans += 8, steps += 8) {
    let at = <usize>load<u32>(spans);
    const end = <usize>load<u32>(spans, 4);
    const step = load<f64>(steps);
    if (step == 0) continue;
    // Four addresses are known before the first store, so no load has to wait to learn where an earlier store goes.
    for (; at + 16 <= end; at += 16) {
      const a = gradient + (load<u32>(at) << 3);
      const b = gradient + (load<u32>(at, 4) << 3);
      const c = gradient + (load<u32>(at, 8) << 3);
      const d = gradient + (load<u32>(at, 12) << 3);
      inline.always(addTo(a, step));
      inline.always(addTo(b, step));
      inline.always(addTo(c, step));
      inline.always(addTo(d, step));
    }
    for (; at < end; at += 4) inline.always(addTo(gradient + (load<u32>(at) << 3), step));
  }
}
