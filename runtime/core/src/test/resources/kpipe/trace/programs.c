/* Small programs that are hard on a tracer. The first argument chooses one. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static void ignore(int signal) { (void)signal; }

static void *in_thread(void *name) { return fopen(name, "r"); }

static void calls(void) {
  struct stat status;
  char target[64];
  pthread_t thread;
  pthread_create(&thread, NULL, in_thread, "from-thread");
  pthread_join(thread, NULL);
  mkdir("d", 0777);
  int d = open("d", O_RDONLY | O_DIRECTORY);
  int file = openat(d, "new", O_WRONLY | O_CREAT | O_EXCL, 0666);
  fstat(file, &status);
  fchmod(file, 0600);
  openat(d, "new", O_RDWR | O_APPEND);
  symlinkat("new", d, "link");
  readlinkat(d, "link", target, sizeof target);
  fstatat(d, "link", &status, AT_SYMLINK_NOFOLLOW);
  stat("d/../d/link", &status);
  linkat(d, "new", d, "hard", 0);
  renameat2(d, "hard", d, "link", RENAME_EXCHANGE);
  truncate("d/new", 0);
  utimensat(d, "new", NULL, 0);
  syscall(SYS_getdents64, d, target, sizeof target);
  chdir("d");
  rename("new", "old");
  unlink("old");
  access("/proc/self/cwd/through-proc", F_OK);
  open((char *)1, O_RDONLY);
  /* A name that ends at the very end of the mapped memory. */
  long page = sysconf(_SC_PAGESIZE);
  char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  munmap(pages + page, page);
  open(strcpy(pages + page - 5, "edge"), O_RDONLY);
}

/* Probes a file while a timer raises a signal whose handler lacks SA_RESTART, and prints how many probes failed. */
static void probe_under(int signal) {
  struct sigaction action = {.sa_handler = ignore};
  struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = signal};
  struct itimerspec often = {{0, 100000}, {0, 100000}};
  timer_t timer;
  int failures = 0;
  sigaction(signal, &action, NULL);
  timer_create(CLOCK_MONOTONIC, &event, &timer);
  timer_settime(timer, 0, &often, NULL);
  for (int i = 0; i < 5000; i++) failures += access(".", F_OK) != 0;
  timer_delete(timer);
  access(".", F_OK);
  printf("%d", failures);
}

/* Starts a program from memory that it shares with its child, and prints the name as it is afterwards. */
static int spawn(char **argv) {
  pid_t child;
  int status;
  posix_spawn(&child, argv[0], NULL, NULL, argv, environ);
  waitpid(child, &status, 0);
  printf("%s %s\n", argv[0], argv[1]);
  return WEXITSTATUS(status);
}

int main(int argc, char **argv) {
  const char *name = argc > 1 ? argv[1] : "";
  char parameters[120] = {0}, line[64] = "";
  if (!strcmp(name, "calls")) calls();
  if (!strcmp(name, "child-signals")) probe_under(SIGCHLD);
  if (!strcmp(name, "alarms")) probe_under(SIGALRM);
  if (!strcmp(name, "ring")) printf("%d", syscall(425, 8, parameters) >= 0);
  if (!strcmp(name, "spawn")) return spawn(argv + 2);
  if (!strcmp(name, "whoami")) {
    fgets(line, sizeof line, stdin);
    printf("%d %s", geteuid(), line);
    return 7;
  }
#ifdef __x86_64__
  if (!strcmp(name, "32-bit")) {
    long result;
    __asm__ volatile("int $0x80" : "=a"(result) : "a"(33), "b"("."), "c"(F_OK) : "memory");
    printf("%ld", result);
  }
#endif
  return 0;
}
