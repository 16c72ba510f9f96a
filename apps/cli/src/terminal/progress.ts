const WIDTH = 24;

/** A bar on standard error, drawn only if that is a terminal. */
export class Progress {
  private done = 0;

  constructor(
    private readonly label: string,
    private readonly total: number,
  ) {
    this.draw();
  }

  advance(): void {
    this.done++;
    this.draw();
  }

  end(): void {
    this.write('');
  }

  private draw(): void {
    const filled = Math.round((WIDTH * this.done) / this.total);
    this.write(`${this.label} [${'#'.repeat(filled).padEnd(WIDTH, '-')}] ${this.done}/${this.total}`);
  }

  private write(text: string): void {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
  }
}
