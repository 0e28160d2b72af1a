import { getRawAsset } from 'node:sea';

/** The bytes that the single executable holds under this name. They are not copied, and must not be changed. */
export function assetOf(name: string): Buffer {
  return Buffer.from(getRawAsset(name) as ArrayBuffer);
}

export function findAsset(name: string): Buffer | undefined {
  try {
    return assetOf(name);
  } catch {
    return undefined;
  }
}
