/*
 * Plays a scene through ledd:  cc play.c $(pkg-config --cflags --libs chipctl) -o play
 */
#include <chipctl.h>
#include <stdio.h>

int main(int argc, char **argv)
{
	struct chipctl_client *ledd = chipctl_client_new();
	char request[200];

	snprintf(request, sizeof(request), "play %s", argc > 1 ? argv[1] : "success");
	const int failed = chipctl_client_connect(ledd, NULL) < 0 ||
			   chipctl_client_request(ledd, request, NULL) < 0;

	if (failed)
		fprintf(stderr, "%s\n", chipctl_client_error(ledd));
	chipctl_client_free(ledd);
	return failed;
}
