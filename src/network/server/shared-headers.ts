/** One client sends much the same headers each time. Keeping one copy of them halves a history's memory. */
export class SharedHeaders {
  #last: readonly string[] = [];

  /** Equal lines, made of the last request's strings where they are the same. */
  share(lines: string[]): readonly string[] {
    const last = this.#last;
    let same = lines.length === last.length;
    for (let i = 0; i < lines.length; i++) {
      if (lines[i] === last[i]) lines[i] = last[i]!;
      else same = false;
    }
    return same ? last : (this.#last = lines.slice());
  }

  clear(): void {
    this.#last = [];
  }
}
