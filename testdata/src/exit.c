/* Exits at once, so that its run time is the simulator's start-up time. */
int main(void)
{
	return 0;
}
