/** A problem that the user can mend. The command line prints its message as one line, with no stack. */
export class InputError extends Error {}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: "permission denied",
  EEXIST: "a file is in the way",
  EISDIR: "is a folder, not a file",
  ELOOP: "too many symbolic links",
  ENAMETOOLONG: "the name is too long",
  ENOENT: "no such file or folder",
  ENOSPC: "the disk is full",
  ENOTDIR: "part of the path is not a folder",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
};

/** The cause of any error, in words. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return SYSTEM_CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? error.message;
}

/** An error that already says which file it is about. */
export class FileError extends InputError {}

/** Names the file in an error, unless it names one already. */
export function aboutFile(file: string, error: unknown): FileError {
  if (error instanceof FileError) return error;
  return new FileError(`${file === "-" ? "standard input" : file}: ${causeOf(error)}`, { cause: error });
}
