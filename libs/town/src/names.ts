import type { Random } from './random.js';

const words = (text: string): string[] => text.split(' ');

const STEMS = words(
  'Alder Ash Barley Beech Birch Bram Briar Cedar Clay Copper Crane Elm Fair Fern Finch Fox Glen Hart Hazel Heather Heron Holly ' +
    'Iron Juniper Lark Laurel Linden Maple Marl Mill Moss Oak Otter Pine Quarry Raven Reed Rose Rowan Rush Sand Stone Swan Thorn ' +
    'Wheat Willow Wren Yarrow',
);
const ENDINGS = words(
  'bourne brook bury by combe croft dale field ford gate ham hurst leigh mead mere stead ton wick wood worth',
);
const STREETS = words('Road Street Avenue Lane Way Drive');
const LANDMARKS = words('Church Close Common Corner Court Cross Farm Gardens Green Hall Hill Library Market Park School Square');

/** Draws that may hit a used name before a longer form is tried. */
const ATTEMPTS = 4;

/** Hands out names, none of them twice. */
export class Names {
  private readonly used = new Set<string>();

  constructor(private readonly random: Random) {}

  district(): string {
    return this.unused([() => this.compound(), () => `${this.random.pick(words('Upper Lower Old New'))} ${this.compound()}`]);
  }

  street(): string {
    return this.ofKind(STREETS);
  }

  landmark(): string {
    return this.ofKind(LANDMARKS);
  }

  private ofKind(kinds: readonly string[]): string {
    const { random } = this;
    return this.unused([() => `${random.pick(STEMS)} ${random.pick(kinds)}`, () => `${this.compound()} ${random.pick(kinds)}`]);
  }

  private compound(): string {
    return this.random.pick(STEMS) + this.random.pick(ENDINGS);
  }

  private unused(forms: readonly (() => string)[]): string {
    for (let attempt = 0; ; attempt++) {
      const name = forms[Math.floor(attempt / ATTEMPTS)]?.() ?? `${forms[0]()} ${this.used.size}`;
      if (this.used.has(name)) continue;
      this.used.add(name);
      return name;
    }
  }
}
