// Variance, its higher relatives, and correlation. States hold means and sums of powers of the distances
// from them, updated in the order of operations that Spark uses, so that the last digits agree.
import { js } from "../codegen/code.js";
import { DOUBLE } from "../types/data-type.js";
import { aggregate, type AggregateFunction, type Slot } from "./define.js";

const zeros = (count: number) => (): Slot[] => Array.from({ length: count }, () => ({ type: DOUBLE, initial: 0 }));

type Finish = (state: number[]) => number | null;

/** `finish` takes the count, the mean, and the sums of powers from 2 to `order`. The count is not 0. */
function moment(name: string, aliases: string[], doc: string, order: 2 | 4, finish: Finish): AggregateFunction {
  return aggregate({
    name,
    aliases,
    doc,
    args: [DOUBLE],
    returns: DOUBLE,
    slots: zeros(order + 1),
    update: ([n, mean, m2, m3, m4], [x]) => js`{
      const d = ${x} - ${mean}, e = d / ++${n};
      ${mean} += e;
      ${m2} += d * (d - e);
      ${
        order === 2
          ? js``
          : js`${m3} = ${m3} - 3 * e * ${m2} + d * (d * d - e * e);
      ${m4} = ${m4} - 4 * e * ${m3} - 6 * (e * e) * ${m2} + d * (d * (d * d) - e * (e * e));`
      }
    }`,
    merge: ([n, mean, m2, m3, m4], [count, otherMean, o2, o3, o4]) => js`if (${count} > 0) {
      const a = ${n}, b = ${count}, d = ${otherMean} - ${mean}, e = d / (${n} += b);
      ${
        order === 2
          ? js``
          : js`${m4} = ${m4} + ${o4} + e * e * e * d * a * b * (a * a - a * b + b * b)
        + 6 * e * e * (a * a * ${o2} + b * b * ${m2}) + 4 * e * (a * ${o3} - b * ${m3});
      ${m3} = ${m3} + ${o3} + e * e * d * a * b * (a - b) + 3 * e * (a * ${o2} - b * ${m2});`
      }
      ${m2} = ${m2} + ${o2} + d * e * a * b;
      ${mean} += e * b;
    }`,
    finish: (state) => (state[0] === 0 ? null : finish(state as number[])),
  });
}

/** `finish` takes the count, the two means, the sum of products, and the two sums of squares. */
function paired(name: string, doc: string, finish: Finish): AggregateFunction {
  return aggregate({
    name,
    doc,
    args: [DOUBLE, DOUBLE],
    returns: DOUBLE,
    slots: zeros(6),
    update: ([n, meanX, meanY, xy, xx, yy], [x, y]) => js`{
      const dx = ${x} - ${meanX}, dy = ${y} - ${meanY};
      ${meanX} += dx / ++${n};
      ${meanY} += dy / ${n};
      ${xy} += dx * (${y} - ${meanY});
      ${xx} += dx * (${x} - ${meanX});
      ${yy} += dy * (${y} - ${meanY});
    }`,
    merge: ([n, meanX, meanY, xy, xx, yy], other) => js`if (${other[0]} > 0) {
      const a = ${n}, b = ${other[0]}, dx = ${other[1]} - ${meanX}, dy = ${other[2]} - ${meanY};
      const ex = dx / (${n} += b), ey = dy / ${n};
      ${meanX} += ex * b;
      ${meanY} += ey * b;
      ${xy} = ${xy} + ${other[3]} + dx * ey * a * b;
      ${xx} = ${xx} + ${other[4]} + dx * ex * a * b;
      ${yy} = ${yy} + ${other[5]} + dy * ey * a * b;
    }`,
    finish: (state) => (state[0] === 0 ? null : finish(state as number[])),
  });
}

export const statisticsFunctions = [
  moment("var_samp", ["variance"], "The sample variance; null for one value.", 2, ([n, , m2]) =>
    n > 1 ? m2 / (n - 1) : null,
  ),
  moment("var_pop", [], "The population variance.", 2, ([n, , m2]) => m2 / n),
  moment("stddev_samp", ["stddev", "std"], "The sample standard deviation; null for one value.", 2, ([n, , m2]) =>
    n > 1 ? Math.sqrt(m2 / (n - 1)) : null,
  ),
  moment("stddev_pop", [], "The population standard deviation.", 2, ([n, , m2]) => Math.sqrt(m2 / n)),
  moment("skewness", [], "The skewness.", 4, ([n, , m2, m3]) =>
    m2 === 0 ? null : (Math.sqrt(n) * m3) / Math.sqrt(m2 * m2 * m2),
  ),
  moment("kurtosis", [], "The excess kurtosis.", 4, ([n, , m2, , m4]) => (m2 === 0 ? null : (n * m4) / (m2 * m2) - 3)),
  paired("covar_pop", "The population covariance.", ([n, , , xy]) => xy / n),
  paired("covar_samp", "The sample covariance; null for one pair.", ([n, , , xy]) => (n > 1 ? xy / (n - 1) : null)),
  paired("corr", "Pearson's correlation; null when either number is constant.", ([, , , xy, xx, yy]) =>
    xx * yy === 0 ? null : xy / Math.sqrt(xx * yy),
  ),
  paired(
    "regr_slope",
    "The slope of the least-squares line of the first number against the second.",
    ([, , , xy, , run]) => (run === 0 ? null : xy / run),
  ),
  paired("regr_intercept", "The intercept of that line.", ([, rise, mean, xy, , run]) =>
    run === 0 ? null : rise - (xy / run) * mean,
  ),
  paired("regr_r2", "The share of the first number's variance that that line explains.", ([, , , xy, rise, run]) =>
    run === 0 ? null : rise === 0 ? 1 : (xy / Math.sqrt(rise * run)) ** 2,
  ),
];
