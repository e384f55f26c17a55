class Main {
    public static void main(String[] arguments) {
        new Thread(() -> System.out.println(new long[1 << 30].length)).start();
    }
}
