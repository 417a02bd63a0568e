export async function eventually(check) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await check();
    } catch (error) {
      if (attempt === 600) throw error;
      await new Promise(resolve => setTimeout(resolve, 100));
    }
  }
}
