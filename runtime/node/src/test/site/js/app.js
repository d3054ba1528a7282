class Greeter {
  constructor(name = "wörld") {
    this.name = name;
  }
  greet = () => `Hello, ${this.name}`;
}

console.log(new Greeter().greet());
