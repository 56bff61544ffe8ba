import { createRequire } from 'node:module';
import { readFileSync } from 'node:fs';
import { chromium, type Browser, type Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { afterEachFile } from '#testing/clean-up';
import { findChromium } from '#testing/tools';

const executablePath = await findChromium();
let browser: Browser | undefined;
afterEachFile.push(async () => {
  await browser?.close();
  browser = undefined;
});

export const hasBrowser = executablePath !== undefined;

/** Opens a page at laptop or phone size. The test fails if the page throws, breaks its content policy or reaches for another server. */
export async function openPage(
  url: string,
  { webGl = true, isPhone = false, otherOrigins = [] as string[] } = {},
): Promise<Page> {
  const screen = isPhone ? { viewport: { width: 390, height: 844 }, hasTouch: true } : { viewport: { width: 1366, height: 768 } };
  browser ??= await chromium.launch({ executablePath, args: ['--enable-unsafe-swiftshader'] });
  const page = await browser.newPage({ ...screen, timezoneId: 'Pacific/Auckland' });
  page.setDefaultTimeout(60_000);
  const faults: string[] = [];
  const origins = [new URL(url).origin, ...otherOrigins];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security Policy|Trusted/.test(message.text()) && faults.push(message.text()));
  page.on(
    'request',
    (request) => /^http/.test(request.url()) && !origins.includes(new URL(request.url()).origin) && faults.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  // Drawing the map in software is most of a test's time.
  if (!webGl) await page.addInitScript('HTMLCanvasElement.prototype.getContext = () => null');
  await page.goto(url);
  return page;
}

export function press(page: Page, name: string): Promise<void> {
  return page.getByRole('button', { name, exact: true }).last().click();
}

/** Waits until a part of the page says something. */
export function expectText(page: Page, selector: string, text: string | RegExp): Promise<void> {
  return expect.poll(() => page.locator(selector).innerText(), { timeout: 60_000 }).toMatch(text);
}

/** The column of each pixel of the map that has a colour, given as 0xAABBGGRR. */
export async function columnsOf(page: Page, colour: number): Promise<number[]> {
  const picture = [...(await page.locator('#map canvas').screenshot({ mask: [page.locator('#proposal-mark')] }))];
  return page.evaluate(
    async ({ bytes, wanted }) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const pen = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
      pen.drawImage(image, 0, 0);
      const pixels = new Uint32Array(pen.getImageData(0, 0, image.width, image.height).data.buffer);
      return [...pixels.keys()].filter((index) => pixels[index] === wanted).map((index) => index % image.width);
    },
    { bytes: picture, wanted: colour },
  );
}

/** How many pixels of the map are the blue of new bus service. */
export async function bluePixels(page: Page): Promise<number> {
  return (await columnsOf(page, 0xffd0570b)).length;
}

const axeSource = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export async function expectAccessible(page: Page): Promise<void> {
  await page.evaluate(`window.axe || (() => { ${axeSource} })(); undefined`);
  const violations = await page.evaluate(
    'axe.run().then(({ violations }) => violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target)}`))',
  );
  expect(violations).toEqual([]);
}
