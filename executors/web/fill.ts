import type { StepContext } from '../../src/contract/executor.ts';
import { passwordsIn } from '../../src/net/passwords.ts';
import { findOne, pause, type Target } from './elements.ts';
import type { Field } from './input.ts';
import { keyNamed } from './keys.ts';
import type { BrowserSession } from './session.ts';
import { findUpload } from './uploads.ts';

export async function fill(fields: Field[], session: BrowserSession, context: StepContext): Promise<undefined> {
  for (const [index, field] of fields.entries()) {
    await fillOne(field, ['action', 'fill', index], session, context);
    await pause(field.wait, context);
  }
}

async function fillOne(field: Field, path: (string | number)[], session: BrowserSession, context: StepContext) {
  const key = field.key && keyNamed(field.key, [...path, 'key']);
  const text = field.text?.replaceAll('\r\n', '\n') ?? '';
  const target = await session.look(() => findOne(session.frame, field, path, context.signal));
  const { element, options } = target;
  const { type, isReadOnly } = await session.look(() =>
    element.evaluate((node) => ({ type: node.type, isReadOnly: node.readOnly }), undefined, options),
  );
  if (type === 'password') passwordsIn(text, 'password').forEach(context.hide);
  if (isReadOnly && text) context.warn('the element is read-only, so it ignores the text', [...path, 'find']);

  if (type === 'file' && text) {
    // As in WebDriver, the text names files, one on each line.
    const names = text.split('\n').filter(Boolean);
    const files = names.map((name) => findUpload(name, [...path, 'text'], context));
    await session.act(() => element.setInputFiles(files, options));
  } else {
    await session.look(() => focusAtEnd(target));
    await typeText(text, session, context);
  }
  if (key) await session.act(() => element.press(key, options));
}

/** Types one key at a time, so that neither a popup nor a timeout leaves the rest to be typed during a later step. */
async function typeText(text: string, session: BrowserSession, { signal }: StepContext): Promise<void> {
  for (const character of text) {
    signal.throwIfAborted();
    await session.act(() => session.page.keyboard.type(character));
  }
}

/** Keys go wherever the focus is, so an element that does not take it must not pass for filled. */
async function focusAtEnd({ element, options }: Target): Promise<void> {
  await element.waitFor(options);
  const hasFocus = await element.evaluate((node) => {
    const isActive = () => node.getRootNode().activeElement === node;
    if (isActive()) return true;
    node.focus();
    node.ownerDocument.getSelection().modify('move', 'forward', 'documentboundary');
    return isActive() || node.localName === 'body';
  });
  if (!hasFocus) throw new Error('the element is disabled or takes no keys');
}
