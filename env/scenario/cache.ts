/** Keeps the last few results, since training makes the same environment again and again. */
export class RecentCache<Value> {
  private readonly values = new Map<string, Value>();

  constructor(private readonly capacity: number = 8) {}

  get(key: string, compute: () => Value): Value {
    const value = this.values.get(key) ?? compute();
    this.values.delete(key);
    this.values.set(key, value);
    const [oldest] = this.values.keys();
    if (this.values.size > this.capacity) this.values.delete(oldest);
    return value;
  }
}
