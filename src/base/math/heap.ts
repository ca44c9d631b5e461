/** A queue that gives the item with the highest priority first. */
export class Heap<Item> {
  private readonly items: Item[] = [];

  constructor(private readonly priorityOf: (item: Item) => number) {}

  push(item: Item): void {
    const { items, priorityOf } = this;
    let at = items.length;
    for (; at > 0 && priorityOf(items[(at - 1) >> 1]) < priorityOf(item); at = (at - 1) >> 1)
      items[at] = items[(at - 1) >> 1];
    items[at] = item;
  }

  pop(): Item | undefined {
    const { items, priorityOf } = this;
    const [top, last] = [items[0], items.pop()];
    if (items.length === 0) return top;
    let at = 0;
    for (let child = 1; child < items.length; at = child, child = 2 * child + 1) {
      if (child + 1 < items.length && priorityOf(items[child + 1]) > priorityOf(items[child])) child++;
      if (priorityOf(items[child]) <= priorityOf(last!)) break;
      items[at] = items[child];
    }
    items[at] = last!;
    return top;
  }
}
