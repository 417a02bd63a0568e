import { readFileSync, writeFileSync } from 'node:fs';
import subsetFont from 'subset-font';

const ICON_RULE = /\.codicon-([\w-]+):{1,2}before\s*\{\s*content:\s*"\\([\da-f]+)";?\s*\}\s*/g;
const FONT = /(?<=url\("?)data:[^,]*;base64,([\w+/=]+)/;

/**
 * Keeps only the icons that the built script names in a string. Each page carries its font, and the whole one would
 * be two thirds of the page.
 */
export async function dropUnusedIcons(scriptPath: string, stylePath: string): Promise<void> {
  const words = new Set(readFileSync(scriptPath, 'utf8').match(/(?<=["'`])[a-z][\w-]*(?=["'`])/g));
  let characters = '';
  const style = readFileSync(stylePath, 'utf8').replace(ICON_RULE, (rule, name: string, code: string) => {
    if (!words.has(name)) return '';
    characters += String.fromCodePoint(parseInt(code, 16));
    return rule;
  });
  const whole = FONT.exec(style)?.[1];
  if (!whole || !characters) throw new Error(`The icons were not found in ${stylePath}.`);
  const font = await subsetFont(Buffer.from(whole, 'base64'), characters, { targetFormat: 'woff2' });
  writeFileSync(stylePath, style.replace(FONT, `data:font/woff2;base64,${font.toString('base64')}`));
}
