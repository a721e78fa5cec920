/** A file that a change puts in place. The client has staged its content before. */
export interface FileToPlace {
  name: string;
  size: number;
  sha256: Uint8Array;
}

/** A call of one of the device's custom methods, as part of a change. */
export interface SetupStep {
  method: string;
  /** Plain data. It is treated as a secret. */
  input?: unknown;
  /** `saved`: run it after the change has been saved, so that it may restart the device. Its failure is a warning. */
  when?: 'saved';
}
