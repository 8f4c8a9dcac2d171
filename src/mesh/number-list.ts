/** A list that grows in a typed array, which for millions of numbers is far faster than `push`. */
export class NumberList {
  length: number = 0;
  /** Valid up to `length`. */
  items: Float64Array = new Float64Array(256);

  /** Makes room for more numbers, and tells where they start. */
  extend(count: number): number {
    if (this.length + count > this.items.length) {
      const old = this.items;
      this.items = new Float64Array(3 * (this.length + count));
      this.items.set(old);
    }
    return (this.length += count) - count;
  }

  values(): Float64Array {
    return this.items.subarray(0, this.length);
  }
}
