// The products of fitting the sentiment model's blend. A review is `inputs` + 1 doubles: its label, its weight and the
// margins of the ingredients. A blend has `width` rows of `inputs` doubles: a factor for each ingredient, and an intercept.

/** Writes `width` blended margins for each of `count` reviews. */
export function blendMargins(reviews: usize, count: i32, inputs: usize, blend: usize, width: usize, out: usize): void {
  const last = (inputs - 1) << 3;
  for (let row = 0; row < count; row++, reviews += last + 16) {
    for (let k: usize = 0, factors = blend; k < width; k++, factors += last + 8, out += 8) {
      let margin: f64 = 0;
      for (let at: usize = 0; at < last; at += 8) margin += load<f64>(factors + at) * load<f64>(reviews + at, 16);
      store<f64>(out, margin + load<f64>(factors + last));
    }
  }
}

/** Adds the reviews, in order, to a gradient that is laid out as a blend is. Each has `width` slopes. */
export function addBlendSlopes(
  reviews: usize,
  count: i32,
  inputs: usize,
  slopes: usize,
  width: usize,
  gradient: usize,
): void {
  const last = (inputs - 1) << 3;
  for (let row = 0; row < count; row++, reviews += last + 16) {
    for (let k: usize = 0, cells = gradient; k < width; k++, cells += last + 8, slopes += 8) {
      const slope = load<f64>(slopes);
      let at: usize = 0;
      for (; at + 16 <= last; at += 16)
        v128.store(
          cells + at,
          f64x2.add(v128.load(cells + at), f64x2.mul(f64x2.splat(slope), v128.load(reviews + at, 16))),
        );
      if (at < last) store<f64>(cells + at, load<f64>(cells + at) + slope * load<f64>(reviews + at, 16));
      store<f64>(cells + last, load<f64>(cells + last) + slope);
    }
  }
}
