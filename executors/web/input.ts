import type { Schema } from '../../src/contract/schema.ts';
import { flag, text, texts } from '../shared/keys.ts';

export type Find = string | { selector?: string; locator?: 'CSS' | 'XPATH' };

/** An action on one element. */
export interface ElementAction {
  find?: Find;
  syncTimeout?: number;
  wait?: number;
}

export interface Field extends ElementAction {
  text?: string;
  key?: string;
}

export interface Action {
  click?: ElementAction;
  fill?: Field[];
  find?: Find;
  navigate?: { url?: string; reset?: boolean };
  wait?: number;
  confirmPopup?: boolean;
  cancelPopup?: boolean;
  select?: ElementAction & { text?: string };
  uploadFile?: ElementAction & { files?: string[] };
  selectFrame?: ElementAction;
  selectRootFrame?: boolean;
  nextWindow?: boolean;
  historyAction?: string;
  execute?: { command?: string; args?: string[] };
}

/** What stands under the name of each action. */
export type ActionInputs = Required<Action>;

export interface WebInput {
  action?: Action;
  screenshot?: string;
}

const seconds = (description: string): Schema => ({ type: 'number', description });

const find = (description: string): Schema => ({
  type: ['string', 'object'],
  description,
  required: ['selector'],
  properties: {
    selector: text('A CSS selector or an XPath.'),
    locator: { ...text('Which of the two it is; CSS by default.'), enum: ['CSS', 'XPATH'] },
  },
});

const elementAction = (description: string, more: Record<string, Schema> = {}, required: string[] = []): Schema => ({
  type: 'object',
  description,
  required: ['find', ...required],
  properties: {
    find: find('The element: a CSS selector, or {selector, locator}.'),
    syncTimeout: seconds('Seconds to wait for the element to appear.'),
    wait: seconds('Seconds to wait afterwards.'),
    ...more,
  },
});

/** The actions are in the order in which Venom looks for one. */
const actions: Record<keyof Action, Schema> = {
  click: elementAction('Clicks an element.'),
  fill: {
    type: 'array',
    description: 'Types into elements, after what they already hold.',
    items: elementAction('One element.', {
      text: text('What to type.'),
      key: text('A key to press then, such as ENTER.'),
    }),
  },
  find: find('Counts elements, and reads the first.'),
  navigate: {
    type: 'object',
    description: 'Opens a page.',
    required: ['url'],
    properties: {
      url: { ...text('The address.'), secret: 'address' },
      reset: flag('First accept any popup and delete the cookies.'),
    },
  },
  wait: seconds('Waits this many seconds.'),
  confirmPopup: flag('Accepts the open popup.'),
  cancelPopup: flag('Dismisses the open popup.'),
  select: elementAction('Chooses an option of a list.', { text: text('The text of the option.') }, ['text']),
  uploadFile: elementAction('Gives files to a file input.', { files: texts('The files.') }, ['files']),
  selectFrame: elementAction('Goes into a frame.'),
  selectRootFrame: flag('Leaves the current frame.'),
  nextWindow: flag('Goes to the next window or tab.'),
  historyAction: text('back, forward or refresh.'),
  execute: {
    type: 'object',
    description: 'Runs JavaScript in the page.',
    required: ['command'],
    properties: { command: text('The body of a function.'), args: texts('Its `arguments`.') },
  },
};

export const ACTION_NAMES = Object.keys(actions) as (keyof Action)[];

const properties: Record<keyof WebInput, Schema> = {
  action: { type: 'object', properties: actions, description: 'One thing to do in the browser.' },
  screenshot: text('A PNG or JPEG file to save a picture of the window in, after the action.'),
};

export const inputSchema: Schema = { type: 'object', properties };
