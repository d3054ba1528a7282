function total(...numbers) {
  return numbers.reduce((sum, each) => sum + each, 0);
}
