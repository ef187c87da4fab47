import WebSocket from 'ws';

/** Keeps the lines of a chat room, and joins again if its connection breaks. */
export class Room {
  readonly lines: string[] = [];
  #socket!: WebSocket;
  #hasLeft = false;

  constructor(private readonly url: string) {
    this.#join();
  }

  leave(): void {
    this.#hasLeft = true;
    this.#socket.close(1000);
  }

  #join(): void {
    const socket = (this.#socket = new WebSocket(this.url));
    socket.on('open', () => socket.send(JSON.stringify({ type: 'join', seen: this.lines.length })));
    socket.on('message', (data) => this.lines.push(String(data)));
    socket.on('error', () => socket.terminate());
    socket.on('close', (code) => code === 1006 && !this.#hasLeft && this.#join());
  }
}
