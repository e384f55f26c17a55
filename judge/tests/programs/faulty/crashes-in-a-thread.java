class Main {
    public static void main(String[] arguments) {
        new Thread(null, () -> System.out.println(arguments[0]), "deep", 1 << 26).start();
    }
}
