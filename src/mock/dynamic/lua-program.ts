// Data enters Lua as source and leaves it as JSON. The library's own conversion would round large integers,
// end a text at its first NUL, and turn a list with a null into a mapping.
import { randomInt } from 'node:crypto';
import { toText } from '../../values/text.ts';
import { entriesOf, isMapping, isNumber, type Mapping, type Value } from '../../values/value.ts';

const REMOVED_GLOBALS = ['io', 'os', 'package', 'require', 'dofile', 'loadfile', 'load', 'debug', 'print', 'warn'];

/** Lua's JSON encoder. It copies the library functions into locals, since a script may overwrite any global. */
const ENCODER = String.raw`
local type, next, tostring, error = type, next, tostring, error
local format, gsub, byte, concat = string.format, string.gsub, string.byte, table.concat
local kindOfNumber, huge = math.type, math.huge

-- A table cannot hold nil, so the length of a list with nulls is kept beside it.
local lengths = {}
local function withNulls(length, list) lengths[list] = length; return list end

local function lengthOf(list)
  local count, last = 0, 0
  for key in next, list do
    if kindOfNumber(key) ~= 'integer' or key < 1 then return nil end
    count = count + 1
    if key > last then last = key end
  end
  if lengths[list] then return last > lengths[list] and last or lengths[list] end
  return count == last and count or nil
end

local function escape(sign) return format('\\u%04x', byte(sign)) end
local function quote(text) return '"' .. gsub(text, '[%c"\\]', escape) .. '"' end

local open = {}
local function encode(value, name)
  local kind = kindOfNumber(value) or type(value)
  if kind == 'string' then return quote(value) end
  if kind == 'integer' or kind == 'boolean' then return tostring(value) end
  if kind == 'float' and value > -huge and value < huge then return format('%.17g', value) end
  if kind ~= 'table' then return 'null' end
  if open[value] then error('the script gave a table that holds itself', 0) end
  -- Lua has one kind of table, and Smocker sends an empty one as a list.
  if next(value) == nil and (name == '' or name == 'headers' or name == 'delay') then return '{}' end
  open[value] = true
  local parts, length = {}, lengthOf(value)
  if length then
    for index = 1, length do parts[index] = encode(value[index]) end
  else
    for key, item in next, value do parts[#parts + 1] = quote(tostring(key)) .. ':' .. encode(item, key) end
  end
  open[value] = nil
  return length and '[' .. concat(parts, ',') .. ']' or '{' .. concat(parts, ',') .. '}'
end`;

/** A program that runs a script with these globals, and gives its result as JSON. */
export function luaProgram(script: string, globals: Mapping): string {
  return [
    ENCODER,
    `local script, mistake = load(${literalOf(script)}, '=script', 't')`,
    'if not script then error(mistake, 0) end',
    ...REMOVED_GLOBALS.map((name) => `${name} = nil`),
    // Smocker's Lua is 5.1, where `unpack` is a global.
    'unpack = table.unpack',
    // Lua's own seed is the time in seconds, which quick requests share.
    `math.randomseed(${randomInt(2 ** 47)})`,
    ...entriesOf(globals).map(([name, value]) => `${name} = ${literalOf(value)}`),
    "return encode(script(), '')",
  ].join('\n');
}

function literalOf(value: Value): string {
  if (value === null) return 'nil';
  if (typeof value === 'boolean') return String(value);
  if (isNumber(value)) return /^-?\d+$/.test(String(value)) ? String(value) : String(Number(String(value)));
  if (Array.isArray(value)) {
    const list = `{${value.map(literalOf).join(',')}}`;
    return value.includes(null) ? `withNulls(${value.length}, ${list})` : list;
  }
  if (!isMapping(value)) return `"${toText(value).replace(/[\0\n\r"\\]/g, escapeForLua)}"`;
  const fields = entriesOf(value).map(([key, item]) => `[${literalOf(key)}]=${literalOf(item)}`);
  return `{${fields.join(',')}}`;
}

function escapeForLua(sign: string): string {
  return `\\${String(sign.charCodeAt(0)).padStart(3, '0')}`;
}
