import fc from 'fast-check';
import { expect, test } from 'vitest';
import { metresBetween, moved, PointIndex } from '#geo';

test('the index finds the same points as measuring to each', () => {
  const offset = fc.integer({ min: -3000, max: 3000 });
  fc.assert(
    fc.property(fc.integer({ min: -70, max: 70 }), fc.array(fc.tuple(offset, offset)), (lat, offsets) => {
      const centre = { lat, lon: 10 };
      const points = offsets.map(([east, north]) => moved(centre, east, north));
      const found = new PointIndex(points).within(centre, 2000).map(({ item }) => item);
      expect(new Set(found)).toEqual(new Set(points.filter((point) => metresBetween(centre, point) <= 2000)));
    }),
  );
});
